package dev.pipewright.integrations.sandbox;

import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** New namespaces of every kind, on an empty root. */
record Bubblewrap() implements Launcher {
    /** Not all of /usr or /etc: applications and their keys are kept there too. */
    private static final List<String> SYSTEM = List.of(
            "/usr/bin",
            "/usr/sbin",
            "/usr/lib",
            "/usr/lib64",
            "/usr/libexec",
            "/usr/share/zoneinfo",
            "/usr/local/bin",
            "/usr/local/lib",
            "/bin",
            "/sbin",
            "/lib",
            "/lib64",
            "/etc/alternatives",
            "/etc/ld.so.cache",
            "/etc/localtime",
            "/etc/timezone");

    @Override
    public String name() {
        return "bubblewrap";
    }

    @Override
    public List<String> prefix(View view, Path folder, int memoryMegabytes) {
        List<String> words = new ArrayList<>(List.of("bwrap", "--unshare-all", "--unshare-user", "--cap-drop", "ALL"));
        words.addAll(List.of("--die-with-parent", "--new-session", "--proc", "/proc", "--dev", "/dev"));
        List<Path> system = SYSTEM.stream().map(Path::of).filter(Files::exists).toList();
        system.forEach(path -> words.addAll(
                List.of(Files.isSymbolicLink(path) ? "--symlink" : "--ro-bind", target(path), path.toString())));
        view.readable().stream()
                .filter(path -> system.stream().noneMatch(path::startsWith))
                .filter(path ->
                        view.readable().stream().noneMatch(other -> !other.equals(path) && path.startsWith(other)))
                .forEach(path -> words.addAll(List.of("--ro-bind", path.toString(), path.toString())));
        view.writable().forEach(path -> words.addAll(List.of("--bind", path.toString(), path.toString())));
        // Files in memory would escape the cap, so shared memory is on disk and the rest is read-only.
        Path shared = Folders.create(view.writable().get(0).resolve("shared-memory"));
        words.addAll(List.of("--bind", shared.toString(), "/dev/shm", "--remount-ro", "/dev", "--remount-ro", "/"));
        words.addAll(List.of("--chdir", folder.toString(), "--"));
        return words;
    }

    private static String target(Path path) {
        try {
            return path.toRealPath().toString();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
