package dev.pipewright.integrations.config;

import static dev.pipewright.integrations.config.PipelineConfig.FILE;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Spelling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Explains why the {@code pipewright.yml} that a person has written is not the one that is read. */
final class Whereabouts {
    private Whereabouts() {}

    /** Why the default branch has none. */
    static String whyMissing(Tree committed, String branch, Optional<Path> workTree) {
        Optional<Path> onDisk = workTree.map(root -> root.resolve(FILE)).filter(Files::exists);
        String advice = onDisk.map(file -> Files.isSymbolicLink(file)
                        ? "the one in the work tree is a link, and links are not followed"
                        : "the one in the work tree is not committed there. Run 'git add " + FILE
                                + "', commit it, and merge it if you are on another branch")
                .or(() -> misnamed(committed.paths().stream())
                        .or(() -> workTree.flatMap(Whereabouts::misnamedIn))
                        .map(name -> "rename " + name + " to " + FILE + " and commit it"))
                .or(() -> committed.paths().stream()
                        .filter(path -> path.endsWith("/" + FILE))
                        .findFirst()
                        .map(path -> "move " + path + " to the repository's root, where its paths start too"))
                .orElse("run 'pipewright init' in the repository and commit the file");
        return "The default branch%s has no %s; %s"
                .formatted(branch.isEmpty() ? "" : ", " + branch + ",", FILE, advice);
    }

    /** A file directly in the folder, such as {@code pipewright.yaml}, that was meant to be it. */
    static Optional<String> misnamedIn(Path folder) {
        return misnamed(Folders.list(folder).stream()
                .filter(Files::isRegularFile)
                .map(file -> String.valueOf(file.getFileName())));
    }

    private static Optional<String> misnamed(Stream<String> paths) {
        return paths.filter(path -> !path.contains("/") && !path.equals(FILE))
                .filter(name -> name.matches("(?i).*\\.ya?ml(\\.txt)?")
                        && Spelling.isNear(name.replaceFirst("(?i)(\\.ya?ml|\\.txt)+$", ""), "pipewright"))
                .findFirst();
    }

    /** A sentence, if the work tree's copy says something else. Git may have changed its line ends. */
    static Optional<String> uncommittedEdits(Tree committed, String branch, Optional<Path> workTree) {
        return workTree.flatMap(root -> textOf(root.resolve(FILE)))
                .filter(text -> !text.lines()
                        .toList()
                        .equals(committed.text(FILE).lines().toList()))
                .map(text ->
                        "%s is read as it is committed on %s; the work tree's copy differs".formatted(FILE, branch));
    }

    private static Optional<String> textOf(Path file) {
        try {
            return Optional.of(SourceText.decode(Files.readAllBytes(file)).text());
        } catch (IOException absent) {
            return Optional.empty();
        }
    }
}
