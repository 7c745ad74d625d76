package dev.pipewright.orchestrator.cli;

import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Whoever has just written or mended a script expects to see it judged, but only committed ones are. */
final class UncommittedScripts {
    private UncommittedScripts() {}

    /** The scripts that differ in the work tree, and the new ones beside them. */
    static List<String> in(Path workTree, Tree committed, List<String> scripts) {
        Stream<String> edited = scripts.stream()
                .filter(path -> committed.has(path) && differs(workTree.resolve(path), committed.text(path)));
        Stream<String> added = scripts.stream()
                .map(path -> path.substring(0, path.lastIndexOf('/') + 1))
                .distinct()
                .flatMap(folder -> namesIn(workTree.resolve(folder)).map(name -> folder + name))
                .filter(path -> path.matches("(?i).*\\.(sql|py)") && !committed.has(path));
        return Stream.concat(edited, added).sorted().toList();
    }

    private static Stream<String> namesIn(Path folder) {
        return Stream.ofNullable(folder.toFile().list()).flatMap(Stream::of);
    }

    private static boolean differs(Path file, String committed) {
        try {
            return !SourceText.decode(Files.readAllBytes(file))
                    .text()
                    .lines()
                    .toList()
                    .equals(committed.lines().toList());
        } catch (IOException gone) {
            return true;
        }
    }
}
