package dev.pipewright.orchestrator.faults;

import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Where nodes keep their data: a plain folder, or a small tmpfs in a mount namespace that {@code holder} keeps alive. */
record Disk(Path mountPoint, Process holder) implements AutoCloseable {
    private static final String MOUNT = "mount -t tmpfs -o size=400m tmpfs \"$0\" && echo mounted && read -r end";

    static Disk plain(Path folder) {
        return new Disk(Folders.create(folder), null);
    }

    static Disk small(Path folder) throws IOException {
        Process holder = new ProcessBuilder(
                        "unshare",
                        "-Urm",
                        "/bin/sh",
                        "-c",
                        MOUNT,
                        Folders.create(folder).toString())
                .redirectErrorStream(true)
                .start();
        String answer = holder.inputReader().readLine();
        if (!"mounted".equals(answer)) {
            throw new IOException("This system allows no private mount, so leave out full_disk with --only: " + answer);
        }
        return new Disk(folder, holder);
    }

    /** What goes before a command that is to see this disk. */
    List<String> launcher() {
        return holder == null
                ? List.of()
                : List.of(
                        "nsenter",
                        "--target",
                        "" + holder.pid(),
                        "--user",
                        "--mount",
                        "--preserve-credentials",
                        "--wd=.");
    }

    /** As seen from this process. */
    Path files() {
        return holder == null ? mountPoint : Path.of("/proc/" + holder.pid() + "/root" + mountPoint);
    }

    void fill(int megabytesLeft) throws IOException {
        if (holder == null) {
            throw new IllegalStateException("Only a disk of our own may be filled");
        }
        Path reserve = Files.write(files().resolve("reserve"), new byte[megabytesLeft << 20]);
        try (OutputStream ballast = Files.newOutputStream(files().resolve("ballast"))) {
            byte[] block = new byte[1 << 20];
            while (true) {
                ballast.write(block);
            }
        } catch (IOException full) {
            Files.delete(reserve);
        }
    }

    void makeRoom() throws IOException {
        Files.delete(files().resolve("ballast"));
    }

    @Override
    public void close() {
        if (holder != null) {
            holder.destroyForcibly().onExit().join();
        }
    }
}
