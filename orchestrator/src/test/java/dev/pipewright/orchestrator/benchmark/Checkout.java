package dev.pipewright.orchestrator.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/** A git work tree, driven by the git command as a team would. */
record Checkout(Path folder) {
    static Checkout init(Path folder) throws IOException {
        Checkout checkout = new Checkout(Files.createDirectories(folder));
        checkout.git("init", "--initial-branch=main");
        return checkout;
    }

    String git(String... arguments) throws IOException {
        Command command = attempt(arguments);
        if (command.exitCode() != 0) {
            throw new IOException("git " + String.join(" ", arguments) + " failed: " + command.errors());
        }
        return command.output().strip();
    }

    Command attempt(String... arguments) throws IOException {
        List<String> line = new ArrayList<>(List.of("git", "--no-optional-locks"));
        for (String setting : List.of(
                "user.name=Data team",
                "user.email=data@example.com",
                "commit.gpgsign=false",
                "tag.gpgsign=false",
                "maintenance.auto=false",
                "core.autocrlf=false")) {
            line.addAll(List.of("-c", setting));
        }
        line.addAll(List.of(arguments));
        return Command.run(folder, line);
    }

    void commitAll(String message) throws IOException {
        git("add", "--all");
        git("commit", "--allow-empty", "--message", message);
    }

    /** All that must be the same after a triage: every file, ignored ones too, the index, and the team's refs. */
    Map<String, String> state() throws IOException {
        Map<String, String> state = new TreeMap<>();
        for (Map.Entry<String, Path> file : Disk.files(folder).entrySet()) {
            state.put(
                    file.getKey(),
                    UUID.nameUUIDFromBytes(Files.readAllBytes(file.getValue())).toString());
        }
        state.put("the current branch", git("rev-parse", "--symbolic-full-name", "HEAD"));
        state.put("the index", git("ls-files", "--stage"));
        state.put("the default branch", git("for-each-ref", "refs/heads/main"));
        state.put("the last good tag", git("for-each-ref", "refs/tags/last-good"));
        return state;
    }
}
