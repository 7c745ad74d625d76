package dev.pipewright.orchestrator.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.service.SiteDatabase;
import dev.pipewright.orchestrator.storage.Audit;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.storage.TestDatabase;
import dev.pipewright.orchestrator.workflow.Stage;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On outside databases. {@code StoredFormatsTest} restores into the embedded one, and {@code OperationsIT} backs that up. */
class BackupTest {
    private static final String SNAPSHOT = "projects/shop/snapshots/run-1-a/snapshot.json";
    private static final String AWKWARD = "tab\t, line\n, \\N, \\. and 雪";

    @TempDir
    static Path origin;

    private static Path archive;

    @TempDir
    Path folder;

    @BeforeAll
    static void backUpAPausedService() throws IOException {
        TestDatabase.empty();
        TestDatabase.addIncident("0a1b2c3d", "shop", Stage.IN_REVIEW);
        TestDatabase.DATABASE.change(tables -> {
            tables.audit().record("0a1b2c3d", "tester", AWKWARD);
            tables.deadLetters()
                    .add("topic/0/0", "unreadable", new Message("topic", "", new byte[] {0, -1, 10, 92}, Map.of()));
            tables.tasks().dispatch("0a1b2c3d", 1, new Job.Test());
            assertThat(tables.tasks().claim(1, "a worker that is gone")).isPresent();
            tables.pauseSwitch().pause("operator-a", "Moving house");
        });
        Path data = origin.resolve("data");
        for (String file :
                List.of("token", "node-id", SNAPSHOT, "projects/shop/snapshots/run-2-unfinished/draft.json")) {
            Files.createDirectories(data.resolve(file).getParent());
            Files.writeString(data.resolve(file), file);
        }
        archive = origin.resolve("backup.zip");
        Backup.write(site(data, TestDatabase.URL), archive);
        TestDatabase.empty();
    }

    private static Site site(Path data, String database) {
        return new Site(List.of("file:///nowhere/shop.git"), data, Map.of("PIPEWRIGHT_DATABASE_URL", database));
    }

    private Site emptySite() {
        String name = "restored_" + UUID.randomUUID().toString().replace("-", "");
        Jdbi.create(TestDatabase.ADDRESS::connect).useHandle(handle -> handle.execute("create database " + name));
        return site(folder.resolve("data"), TestDatabase.URL.replaceFirst("postgres$", name));
    }

    private Path edited(String entry, UnaryOperator<String> edit) throws IOException {
        Path copy = Files.copy(archive, folder.resolve(UUID.randomUUID() + ".zip"));
        try (FileSystem zip = FileSystems.newFileSystem(copy)) {
            Files.writeString(zip.getPath(entry), edit.apply(Files.readString(zip.getPath(entry))));
        }
        return copy;
    }

    @Test
    void whatComesBackIsWhatWentInEvenAfterARestoreThatFailedHalfWay() throws IOException {
        Site site = emptySite();
        Path orphans = edited("database/incidents.copy", rows -> rows.replaceFirst("0a1b2c3d", "ffffffff"));
        assertThatThrownBy(() -> Restore.from(orphans, site))
                .hasMessageContainingAll("nothing was restored", "foreign key");

        Manifest restored = Restore.from(archive, site);

        Path again = folder.resolve("again.zip");
        assertThat(Backup.write(site, again))
                .usingRecursiveComparison()
                .ignoringFields("takenAt")
                .isEqualTo(restored);
        assertThat(restored.files()).containsExactly("data/token", "snapshots/shop/run-1-a/snapshot.json");
        try (FileSystem first = FileSystems.newFileSystem(archive);
                FileSystem second = FileSystems.newFileSystem(again)) {
            for (String table : List.of("incidents", "audit", "dead_letters", "outbox", "pause")) {
                String entry = Manifest.Table.entryOf(table);
                assertThat(Files.readString(second.getPath(entry)))
                        .isNotEmpty()
                        .isEqualTo(Files.readString(first.getPath(entry)));
            }
        }
        assertThat(site.dataFolder().resolve(SNAPSHOT)).hasContent(SNAPSHOT);
        assertThat(List.of(again, site.dataFolder().resolve("token")))
                .allSatisfy(file -> assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                        .isEqualTo("rw-------"));
        SiteDatabase.asItIs(site, handle -> {
            Tables tables = new Tables(handle);
            assertThat(tables.audit().of("0a1b2c3d")).map(Audit.Entry::what).containsExactly(AWKWARD);
            assertThat(tables.tasks().claim(1, "worker"))
                    .as("while still paused")
                    .isEmpty();
            tables.pauseSwitch().resume("operator-a");
            return assertThat(tables.tasks().claim(1, "worker")).isPresent();
        });

        Site elsewhere = new Site(site.repos(), folder.resolve("elsewhere"), site.environment());
        assertThatThrownBy(() -> Restore.from(archive, elsewhere))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("database", "not empty");
        assertThat(Folders.list(elsewhere.dataFolder()))
                .map(path -> path.getFileName().toString())
                .containsExactly("lock");
    }

    @Test
    void aDamagedOrNewerArchiveIsRefusedAndNothingIsWritten() throws IOException {
        Site site = emptySite();
        byte[] whole = Files.readAllBytes(archive);
        byte[] flipped = whole.clone();
        flipped[new String(whole, ISO_8859_1).indexOf("database/audit.copy") + 40] ^= 1;
        Map<Path, String> refusals = Map.of(
                folder.resolve("absent.zip"), "There is no file",
                Files.writeString(folder.resolve("text.zip"), "no archive"), "damaged",
                Files.write(folder.resolve("cut.zip"), Arrays.copyOf(whole, whole.length - 30)), "damaged",
                Files.write(folder.resolve("flipped.zip"), flipped), "damaged",
                edited("manifest.json", json -> "{}"), "damaged",
                edited("manifest.json", json -> json.replace("data/token", "data/migrations/../../token")),
                        "no backup has",
                edited("manifest.json", json -> json.replace("data/token", "data/approver-token")), "lacks",
                edited("manifest.json", json -> json.replace("\"format\":1", "\"format\":2")), "newer Pipewright",
                edited("manifest.json", json -> json.replace("\"migrations\":{", "\"migrations\":{\"999\":1,")),
                        "newer Pipewright",
                edited("manifest.json", json -> json.replaceFirst("\"1\":-?\\d+", "\"1\":7")), "V1 differs");

        refusals.forEach((file, message) -> assertThatThrownBy(() -> Restore.from(file, site))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message));

        assertThat(Folders.list(site.dataFolder())).allMatch(path -> path.endsWith("lock"));
        assertThatThrownBy(() -> Backup.write(site, folder.resolve("none.zip"))).hasMessageContaining("never used");
        assertThat(folder).isDirectoryNotContaining("glob:**{none.zip,.draft}");
    }

    @Test
    void nothingIsReplaced() throws IOException {
        Path precious = Files.writeString(
                Files.createDirectory(folder.resolve("scratch")).resolve("notes.txt"), "mine");
        Site site = site(folder, TestDatabase.URL);

        assertThatThrownBy(() -> Restore.from(archive, site))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("not empty");
        assertThatThrownBy(() -> Backup.write(site, precious))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("exists");
        assertThat(precious).hasContent("mine");
    }
}
