package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Brings the data files that a replay reads into its scratch copy. */
final class DataFiles {
    private static final int COPY_ATTEMPTS = 3;

    private final Workspace workspace;
    private final Project place;
    private final boolean prefersCommitted;
    private final @Nullable Path earlierFolder;
    private @Nullable Set<Path> cleared;

    DataFiles(Workspace workspace, Project place, Inputs inputs) {
        this.workspace = workspace;
        this.place = place;
        this.prefersCommitted = inputs instanceof Inputs.Earlier;
        this.earlierFolder = inputs instanceof Inputs.Earlier earlier ? earlier.folder() : null;
    }

    /** The file of the earlier inputs that holds this source or seed. */
    Optional<Path> earlierFile(Manifest manifest, Resource input) {
        return Stream.of(manifest.table(input), input.qualifiedName(), input.name())
                .flatMap(name ->
                        earlierFile(name, input.isExternal() ? FilePaths.in(input.relationName()) : List.of("seed.csv"))
                                .stream())
                .findFirst();
    }

    /** A file in the format of the paths that it stands in for comes first. */
    Optional<Path> earlierFile(String table, List<String> paths) {
        Path folder = earlierFolder;
        if (folder == null) {
            return Optional.empty();
        }
        return paths.stream()
                .map(path -> folder.resolve(table + FilePaths.ending(path)))
                .filter(file -> file.normalize().startsWith(folder.normalize()) && Files.isRegularFile(file))
                .findFirst()
                .or(() -> Optional.ofNullable(TableFiles.list(folder).get(table)));
    }

    void placeSeeds(Manifest manifest) {
        for (Resource seed : manifest.those(Resource::isSeed)) {
            Path file = workspace.fileOf(seed);
            Optional<Path> earlier = earlierFile(manifest, seed);
            if (earlier.isPresent()) {
                writeAsCsv(earlier.get(), file, seed);
            } else if (seed.packageName().equals(workspace.project().name())
                    && !prefersCommitted
                    && place.workTreeIsCurrent()) {
                realFiles(seed.file()).forEach(today -> Disk.copy(today, file));
            }
        }
    }

    private void writeAsCsv(Path earlier, Path file, Resource seed) {
        if (earlier.toString().toLowerCase(Locale.ROOT).endsWith(".csv")) {
            Disk.copy(earlier, file);
            return;
        }
        Path scratch = workspace.folder("tmp");
        try (Duck duck = Duck.inMemory(scratch)) {
            duck.execute("copy (from %s) to %s (format csv, header, delimiter %s)"
                    .formatted(
                            TableFiles.relation(duck, earlier, scratch),
                            Sql.literal(file.toString()),
                            Sql.literal(seed.json().at("/config/delimiter").asText(","))));
        }
    }

    /** Makes a path or glob mean in the scratch copy what it means to production. Tells whether that changed a file. */
    boolean fetch(String pattern) {
        List<Path> committed =
                scratchFiles(pattern).stream().filter(this::isCommitted).toList();
        if (prefersCommitted && !committed.isEmpty()) {
            return false;
        }
        boolean changed = false;
        Set<Path> today = new HashSet<>();
        for (Path real : existing(pattern)) {
            Path copy = workspace.mirror(real);
            today.add(copy);
            if (isCleared(real) && (!committed.contains(copy) || place.workTreeIsCurrent())) {
                Disk.copy(real, copy);
                changed = true;
            }
        }
        if (place.workTree() != null && place.workTreeIsCurrent()) {
            for (Path gone :
                    committed.stream().filter(file -> !today.contains(file)).toList()) {
                Folders.delete(gone);
                changed = true;
            }
        }
        return changed;
    }

    /** Production's file is read as bytes, never opened as a database, so it is neither locked nor changed. */
    void fetchDatabase(String path) {
        File real = real(path).toFile();
        for (int attempt = 0; attempt < COPY_ATTEMPTS; attempt++) {
            long modified = real.lastModified();
            if (!fetch(path)) {
                return;
            }
            Folders.delete(scratch(path + ".wal"));
            realFiles(path + ".wal").forEach(log -> Disk.copy(log, scratch(path + ".wal")));
            if (real.lastModified() == modified) {
                return;
            }
        }
        throw new OutsideFailureException("Cannot copy " + real + " while it is being written to.");
    }

    /** Where a path of the project is in the scratch copy. */
    Path scratch(String path) {
        return workspace.mirror(real(path));
    }

    /** The same, for a query. */
    String scratchPattern(String pattern) {
        String absolute = withHome(pattern);
        return FilePaths.isAbsolute(pattern)
                ? FilePaths.literally(workspace.mirrorRoot()) + absolute
                : FilePaths.literally(workspace.projectFolder()) + "/" + pattern;
    }

    /** The SQL with its relative paths made independent of the working folder. */
    String anchored(String sql) {
        return FilePaths.replace(
                sql, path -> FilePaths.isAbsolute(path) || scratchFiles(path).isEmpty() ? path : scratchPattern(path));
    }

    List<Path> scratchFiles(String pattern) {
        List<Path> files = FilePaths.isAbsolute(pattern)
                ? FilePaths.expand(workspace.mirrorRoot(), withHome(pattern).substring(1))
                : FilePaths.expand(workspace.projectFolder(), pattern);
        return files.stream()
                .filter(file -> file.startsWith(workspace.mirrorRoot()))
                .toList();
    }

    List<Path> realFiles(String pattern) {
        return existing(pattern).stream().filter(this::isCleared).toList();
    }

    private boolean isCleared(Path real) {
        if (cleared == null) {
            cleared = workspace
                    .clearance()
                    .map(clearance -> clearance.files(this::existing))
                    .orElse(null);
        }
        return cleared == null || cleared.contains(real);
    }

    private List<Path> existing(String pattern) {
        boolean reachable = place.workTree() != null || FilePaths.isAbsolute(pattern);
        return reachable ? FilePaths.expand(workspace.realProjectFolder(), withHome(pattern)) : List.of();
    }

    private Path real(String path) {
        return workspace.realProjectFolder().resolve(withHome(path)).normalize();
    }

    /** Also with the work tree's name as the scratch copy has it, where it is reached through a link. */
    private String withHome(String path) {
        String absolute =
                path.startsWith("~/") ? place.environment().getOrDefault("HOME", "") + path.substring(1) : path;
        Path workTree = place.workTree();
        String given = workTree == null ? "" : workTree.toAbsolutePath().normalize() + "/";
        return workTree != null && absolute.startsWith(given)
                ? workspace.realRepository() + "/" + absolute.substring(given.length())
                : absolute;
    }

    private boolean isCommitted(Path copy) {
        return workspace
                .project()
                .code()
                .has(workspace.repository().relativize(copy).toString());
    }
}
