package dev.pipewright.orchestrator.monitoring;

import static dev.pipewright.orchestrator.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Ledger;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.storage.ModelCalls;
import dev.pipewright.orchestrator.storage.TestDatabase;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a running service cannot be made to show; {@code OperationsIT} has the rest. */
class HealthTest {
    @Test
    void aDiskWithLessRoomThanAskedForIsFull(@TempDir Path folder) {
        new DataDisk(folder, 1).requireRoom();
        assertThat(folder).isEmptyDirectory();
        assertThatThrownBy(new DataDisk(folder, Long.MAX_VALUE)::requireRoom).hasMessageContaining("MB free");
    }

    @Test
    void aCheckThatHangsIsDown() {
        AtomicReference<Instant> now = new AtomicReference<>(Instant.EPOCH);
        Probe probe = new Probe(
                "database", "It does not answer", () -> {}, ((InstantSource) now::get).withZone(ZoneOffset.UTC));
        now.set(Instant.ofEpochSecond(21));
        assertThat(probe.isUp()).isFalse();
        probe.look();
        assertThat(probe.isUp()).isTrue();
    }

    @Test
    void aThreadThatDiedIsAFaultAndOneThatWasStoppedIsNot() {
        Pulse pulse = new Pulse();
        Routine routine = new Routine(
                "Grouping", Duration.ofHours(1), () -> Thread.currentThread().interrupt());
        pulse.watch("Grouping", routine::hasDied);
        await().untilAsserted(() -> assertThat(pulse.faults()).containsExactly("The thread 'Grouping' has died"));
        routine.close();
        assertThat(pulse.faults()).isEmpty();
    }

    @Test
    void tokensAreCountedWhenTheLedgerIsWritten() {
        try (Counters counters = new Counters(List.of())) {
            ModelCalls ledger = new ModelCalls(TestDatabase.DATABASE);
            ledger.record(new Ledger.Call(null, AgentRole.ANALYSIS, "small", 120, 30, 0, Duration.ZERO, "Answered."));
            ledger.record(new Ledger.Call(null, AgentRole.ANALYSIS, "small", 0, 0, 0, Duration.ZERO, "No answer."));
            assertThat(counters.scrape())
                    .containsPattern("pipewright_model_tokens_total\\{direction=\"in\",model=\"small\",.*} 120")
                    .containsPattern("pipewright_model_tokens_total\\{direction=\"out\",.*} 30")
                    .containsPattern("pipewright_model_calls_total\\{answered=\"false\",.*} 1");
        } finally {
            TestDatabase.empty();
        }
    }
}
