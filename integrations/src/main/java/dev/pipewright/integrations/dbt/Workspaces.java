package dev.pipewright.integrations.dbt;

import java.nio.file.Path;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Hands out scratch copies. Their folders are reused, because dbt's partial parsing remembers absolute paths. */
final class Workspaces {
    private final Path folder;
    private final Path realRepository;
    private final Packages packages;
    private final BitSet taken = new BitSet();

    Workspaces(Path folder, @Nullable Path workTree, Packages packages) {
        this.folder = folder;
        this.realRepository = workTree == null ? Path.of("/repository") : Disk.real(workTree);
        this.packages = packages;
    }

    /** Untrusted code has slots of its own, so no parse or private server that it touched serves other code. */
    Workspace open(DbtProject project, @Nullable Clearance clearance, Deadline deadline) {
        int slot = take();
        Path place = folder.resolve((clearance == null ? "slot-" : "untrusted-") + slot);
        Workspace workspace = new Workspace(place, project, realRepository, clearance, () -> release(slot));
        try {
            // A committed profile may hold a password.
            project.code()
                    .only(path -> clearance == null || !path.endsWith(DbtProject.PROFILES))
                    .writeTo(workspace.repository());
            packages.install(workspace, deadline);
            return workspace;
        } catch (RuntimeException e) {
            workspace.close();
            throw e;
        }
    }

    private synchronized int take() {
        int slot = taken.nextClearBit(0);
        taken.set(slot);
        return slot;
    }

    private synchronized void release(int slot) {
        taken.clear(slot);
    }
}
