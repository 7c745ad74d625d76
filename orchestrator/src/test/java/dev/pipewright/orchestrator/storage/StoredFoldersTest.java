package dev.pipewright.orchestrator.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.SharedFolders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.snapshots.Snapshots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredFoldersTest {
    private final SharedFolders shelf = new StoredFolders(TestDatabase.ADDRESS, "snapshots of shop");

    @TempDir
    Path folder;

    @BeforeEach
    void empty() {
        TestDatabase.empty();
    }

    @Test
    void filesOfEverySizeArriveByteForByte() throws IOException {
        Path sent = folder.resolve("here/run");
        Random random = new Random(1);
        for (int size : List.of(0, 1, 1 << 20, (2 << 20) + 7)) {
            byte[] content = new byte[size];
            random.nextBytes(content);
            Files.write(Folders.create(sent.resolve("of " + size)).resolve("part.bin"), content);
        }
        shelf.publish(sent);
        shelf.publish(sent);

        assertThat(shelf.fetch(folder.resolve("there/run"))).isTrue();
        assertThat(shelf.fetch(folder.resolve("there/other"))).isFalse();
        assertThat(Tree.ofFolder(folder.resolve("there/run")).id())
                .isEqualTo(Tree.ofFolder(sent).id());
        assertThat(new StoredFolders(TestDatabase.ADDRESS, "snapshots of another").names())
                .isEmpty();

        TestDatabase.execute("update shared_chunks set path = '../escaped'");
        assertThatThrownBy(() -> shelf.fetch(folder.resolve("third/run"))).hasMessageContaining("leaves its folder");
        assertThat(folder.resolve("third")).isEmptyDirectory();
    }

    @Test
    void nodesSeeTheNewestSnapshotAndKeepTheOneThatTheyAreReading() {
        TableSet inputs = TableSet.build(folder, duck -> duck.execute("create table t as select 1"));
        Snapshots reader = node("reader", 0, shelf);
        node("recorder", 1, SharedFolders.NONE).record("while alone", inputs);
        node("recorder", 1, shelf).share();
        Snapshot inUse = reader.latest().orElseThrow();
        assertThat(inUse.commit()).isEqualTo("while alone");

        node("recorder", 2, shelf).record("second", inputs);
        assertThat(reader.latest().orElseThrow().commit()).isEqualTo("second");
        reader.prune();
        assertThat(shelf.names()).hasSize(1);
        assertThat(inUse.inputs().file()).exists();

        node("reader", 0, shelf).prune();
        assertThat(inUse.inputs().file()).doesNotExist();
    }

    private Snapshots node(String name, int day, SharedFolders shared) {
        Clock clock = Clock.fixed(Instant.parse("2026-01-01T00:00:00Z").plus(Duration.ofDays(day)), ZoneOffset.UTC);
        return new Snapshots(List.of(folder.resolve(name)), 1 << 24, clock, 1, shared);
    }
}
