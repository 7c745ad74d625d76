package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.stream.Stream;

/** A user's repository, handled with the real git. */
public record Repo(Path folder) {
    static Repo of(Tree files, Path folder) {
        files.writeTo(folder);
        Repo repo = new Repo(folder);
        repo.git("init", "--initial-branch=main");
        repo.commit("Add the pipeline");
        return repo;
    }

    static Repo ofExample(String name, Path folder) {
        return of(Tree.ofFolder(Shell.HOME.resolve("examples").resolve(name)), folder);
    }

    String git(String... arguments) {
        // A newer git would go on with its maintenance in the background.
        Stream<String> git = Stream.of(
                "git", "-c", "user.name=Tester", "-c", "user.email=tester@example.com", "-c", "maintenance.auto=false");
        return Shell.run(folder, Stream.concat(git, Stream.of(arguments)).toArray(String[]::new))
                .succeeded()
                .out()
                .strip();
    }

    void commit(String message) {
        git("add", "--all");
        git("commit", "--allow-empty", "-m", message);
    }

    /** In one step, since a running service may be reading the file. */
    void replace(String path, String pattern, String replacement) throws IOException {
        String before = Files.readString(folder.resolve(path));
        assertThat(before).containsPattern(pattern);
        Path draft = Files.writeString(folder.resolve(".git/draft"), before.replaceAll(pattern, replacement));
        Files.move(draft, folder.resolve(path), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Everything of the user's that must not change before an approval. */
    String state() {
        return git("rev-parse", "main")
                + git("symbolic-ref", "HEAD")
                + git("status", "--porcelain", "--ignored")
                + Tree.ofFolder(folder).id();
    }

    String ourBranches() {
        return git("for-each-ref", "refs/heads/pipewright");
    }

    public static String failure(String id, String node, String error) {
        return event(id, "pipeline.failed", Map.of("node", node, "run", "nightly", "error", error));
    }

    static String event(String id, String type, Map<String, String> data) {
        return Json.write(
                Map.of("specversion", "1.0", "source", "test", "id", id, "type", "pipewright." + type, "data", data));
    }
}
