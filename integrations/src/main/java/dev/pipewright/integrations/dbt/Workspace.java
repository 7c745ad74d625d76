package dev.pipewright.integrations.dbt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.sandbox.View;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A scratch copy of the repository. It sits in a mirror of the file system at the work tree's own path, so that every
 * path that the project names, absolute or leading out of the repository, has a place in scratch space.
 */
final class Workspace implements AutoCloseable {
    private final Path slot;
    private final DbtProject project;
    private final Path realRepository;
    private final Runnable release;
    private final @Nullable Clearance clearance;
    private final StringBuilder edits = new StringBuilder();

    Workspace(Path slot, DbtProject project, Path realRepository, @Nullable Clearance clearance, Runnable release) {
        this.clearance = clearance;
        this.slot = slot;
        this.project = project;
        this.realRepository = realRepository;
        this.release = release;
    }

    DbtProject project() {
        return project;
    }

    /** Present when the code is untrusted. */
    Optional<Clearance> clearance() {
        return Optional.ofNullable(clearance);
    }

    /** This copy and its folders, without the slot that later copies use. */
    View view(List<Path> readable) {
        return new View(List.of(folder("")), readable);
    }

    Path home() {
        return clearance == null ? Folders.create(slot.resolve("home")) : folder("home");
    }

    /** Outlives this copy and is used by one copy at a time. */
    Path slot() {
        return slot;
    }

    /** A folder beside the mirror that goes with this copy. */
    Path folder(String name) {
        return Folders.create(slot.resolve("work").resolve(name));
    }

    Path mirrorRoot() {
        return folder("root");
    }

    Path mirror(Path real) {
        return mirrorRoot().resolve(real.normalize().toString().substring(1));
    }

    Path repository() {
        return mirror(realRepository);
    }

    Path realRepository() {
        return realRepository;
    }

    Path projectFolder() {
        return repository().resolve(project.prefix());
    }

    Path realProjectFolder() {
        return realRepository.resolve(project.prefix());
    }

    /** The file that declares a resource, or holds a seed's rows. */
    Path fileOf(Resource resource) {
        Path root = resource.packageName().equals(project.name())
                ? projectFolder()
                : projectFolder().resolve(project.packagesFolder()).resolve(resource.packageName());
        Path file = root.resolve(resource.file());
        if (!file.normalize().startsWith(mirrorRoot())) {
            throw new BadInputException("The file of " + resource.id() + " lies outside the scratch copy.");
        }
        return file;
    }

    /** For a change to anything that dbt parses. */
    void edit(Path file, String text) {
        if (!file.normalize().startsWith(mirrorRoot())) {
            throw new BadInputException("The dbt project names " + file.normalize()
                    + ", which lies outside the scratch copy; write its paths relative to the project.");
        }
        Disk.write(file, text);
        edits.append(file).append(Digest.of(text));
    }

    /** Overrides one of dbt's own macros, unless the project does that itself. Tells whether it did. */
    boolean override(String macro, String definition) {
        Pattern own = Pattern.compile("\\b(macro|materialization)\\s+" + macro + "\\b");
        boolean free = !project.folders("macro").isEmpty()
                && project.files("macro", ".sql").stream()
                        .noneMatch(
                                file -> own.matcher(project.code().text(file)).find());
        if (free) {
            edit(
                    repository().resolve(project.folders("macro").get(0)).resolve("pipewright_" + macro + ".sql"),
                    definition);
        }
        return free;
    }

    /** dbt's partial parsing is trusted only between copies with the same key. */
    String parseKey() {
        return Digest.of(
                (clearance == null ? project.layoutKey() : project.code().id()) + edits);
    }

    /** A message as production would have worded it. */
    String withoutScratchPaths(String message) {
        return message.replace(projectFolder() + "/", "")
                .replace(folder("target") + "/", "target/")
                .replace(mirrorRoot().toString(), "");
    }

    @Override
    public void close() {
        Folders.delete(slot.resolve("work"));
        release.run();
    }
}
