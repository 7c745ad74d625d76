package dev.pipewright.orchestrator.backup;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.service.DataFolder;
import dev.pipewright.orchestrator.service.Resources;
import dev.pipewright.orchestrator.service.Site;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Puts a backup into an empty data folder. All is made ready in a subfolder, and moved into place last. */
public final class Restore {
    private static final String STAGE = "restoring";

    /** What an interrupted restore, and a fresh volume, leave in a folder. */
    private static final List<String> HARMLESS = List.of("lock", STAGE, "lost+found");

    private Restore() {}

    public static Manifest from(Path file, Site site) {
        Path folder = site.dataFolder().toAbsolutePath().normalize();
        Optional<PostgresAddress> outside = site.outsideDatabase();
        requireVacant(folder);
        try (Archive archive = Archive.open(file);
                Resources resources = Resources.untilExit()) {
            Map<String, List<Path>> snapshots = site.snapshotFolders(projectsIn(archive.manifest()));
            Path stage = resources.add(new DataFolder(folder)).resolve(STAGE);
            Folders.delete(stage);
            resources.add(() -> Folders.delete(stage));
            for (String name : archive.manifest().files()) {
                unpack(archive, name, stage.resolve(placeOf(name, folder, snapshots)));
            }
            if (outside.isPresent()) {
                new Loader(archive, outside.get()).load();
            } else {
                try (EmbeddedPostgres postgres = resources.add(EmbeddedPostgres.start(stage.resolve("postgres")))) {
                    new Loader(archive, postgres.address()).load();
                }
            }
            for (Path part : Folders.list(stage)) {
                Files.move(part, folder.resolve(stage.relativize(part)));
            }
            return archive.manifest();
        } catch (IOException | UncheckedIOException e) {
            throw new OutsideFailureException("Cannot restore into " + folder + ": " + e.getMessage(), e);
        }
    }

    private static void requireVacant(Path folder) {
        if (Files.isDirectory(folder) && DataFolder.isInUse(folder)) {
            throw new BadInputException("Another Pipewright is using " + folder
                    + "; stop it and move the folder aside, or give a new --data");
        }
        if (!Folders.list(folder).stream().allMatch(entry -> HARMLESS.stream().anyMatch(entry::endsWith))) {
            throw new BadInputException(
                    folder + " is not empty; a restore replaces nothing, so move it aside or give a new --data");
        }
    }

    private static List<String> projectsIn(Manifest manifest) {
        return manifest.files().stream()
                .filter(name -> name.startsWith(Manifest.SNAPSHOTS))
                .map(name -> name.split("/", -1)[1])
                .distinct()
                .toList();
    }

    /** Relative to the data folder. */
    private static Path placeOf(String name, Path folder, Map<String, List<Path>> snapshots) {
        if (name.startsWith(Manifest.DATA)) {
            return Path.of(name.substring(Manifest.DATA.length()));
        }
        String[] parts = name.split("/", 3);
        return folder.relativize(requireNonNull(snapshots.get(parts[1])).get(0)).resolve(parts[2]);
    }

    private static void unpack(Archive archive, String name, Path file) throws IOException {
        Files.createDirectories(requireNonNull(file.getParent()));
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        try (InputStream in = archive.read(name);
                OutputStream out = Files.newOutputStream(file)) {
            in.transferTo(out);
        }
    }
}
