package dev.pipewright.orchestrator.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.orchestrator.storage.Audit;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AuditCursorTest {
    private final AuditCursor cursor = new AuditCursor(0);

    private List<Long> read(int second, long... committed) {
        List<Audit.Entry> entries = LongStream.of(committed)
                .filter(id -> id > cursor.position())
                .mapToObj(id -> new Audit.Entry(id, "", Instant.EPOCH, "testing", "a step"))
                .toList();
        return cursor.unshown(entries, Instant.ofEpochSecond(second)).stream()
                .map(Audit.Entry::id)
                .toList();
    }

    @Test
    void anEntryThatCommitsLateIsShownOnce() {
        assertThat(read(0, 1, 3)).containsExactly(1L, 3L);
        assertThat(read(1, 1, 2, 3, 4)).containsExactly(2L, 4L);
        assertThat(cursor.position()).isEqualTo(4);
    }

    @Test
    void oneThatWasRolledBackIsNotAwaitedForEver() {
        read(0, 1, 3);

        assertThat(read(61, 1, 3)).isEmpty();
        assertThat(cursor.position()).isEqualTo(3);
    }
}
