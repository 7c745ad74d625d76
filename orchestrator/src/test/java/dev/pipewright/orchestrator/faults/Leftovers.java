package dev.pipewright.orchestrator.faults;

import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Processes and files that nothing needs any more. */
final class Leftovers {
    /** A worker learns within half a minute that another has finished an incident whose replays it holds. */
    private static final Duration CLUSTER_GRACE = Duration.ofSeconds(45);

    private Leftovers() {}

    static List<String> whileRunning(Rig rig) throws IOException {
        Set<ProcessHandle> needed = new HashSet<>(Set.of(rig.postmaster()));
        rig.postmaster().children().forEach(needed::add);
        rig.nodes.forEach(node -> needed.add(node.process()));
        // Whoever started PostgreSQL has one process that waits to stop it.
        (rig.layout == Rig.Layout.CLUSTER
                        ? ProcessHandle.current()
                        : rig.front().process())
                .children()
                .filter(child -> describe(child).contains("pipewright-undertaker") && worksIn(child, rig.folder))
                .limit(1)
                .forEach(needed::add);
        Instant before = Instant.now().minus(rig.layout == Rig.Layout.CLUSTER ? CLUSTER_GRACE : Duration.ZERO);
        return Stream.concat(processes(rig.folder, needed).stream(), files(rig, before).stream())
                .toList();
    }

    static List<String> afterStopping(Rig rig) {
        return Stream.concat(processes(rig.folder, Set.of()).stream(), files(rig, Instant.now()).stream())
                .toList();
    }

    /** By their working folder, since an orphan is nobody's descendant. */
    static List<String> processes(Path folder, Set<ProcessHandle> needed) {
        return ProcessHandle.allProcesses()
                .filter(process -> !needed.contains(process) && worksIn(process, folder))
                .map(Leftovers::describe)
                .toList();
    }

    private static List<String> files(Rig rig, Instant before) {
        return rig.nodes.stream()
                .flatMap(node -> Stream.of(node.data().resolve("scratch"), node.temporary()))
                .flatMap(folder -> Folders.list(folder).stream())
                // The web server makes this one empty folder, and every start shares it.
                .filter(file -> !file.endsWith("uploads"))
                .filter(file -> Folders.isUnchangedSince(file, before))
                .map(Path::toString)
                .toList();
    }

    private static boolean worksIn(ProcessHandle process, Path folder) {
        try {
            return Files.readSymbolicLink(Path.of("/proc/" + process.pid() + "/cwd"))
                    .startsWith(folder);
        } catch (IOException goneOrNotOurs) {
            return false;
        }
    }

    private static String describe(ProcessHandle process) {
        return "process " + process.pid() + " " + process.info().commandLine().orElse("");
    }
}
