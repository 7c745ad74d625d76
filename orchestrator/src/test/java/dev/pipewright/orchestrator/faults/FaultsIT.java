package dev.pipewright.orchestrator.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class FaultsIT {
    @Test
    void nothingIsLostOrRepeatedAfterAKillADeadDatabaseAndAForgeOutage(
            @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws Exception {
        List<Long> seeds = List.of(1L, 2L, 3L);
        assertThat(seeds)
                .map(Fault::of)
                .containsExactly(Fault.KILL_AFTER_EFFECT, Fault.POSTGRES_KILL, Fault.FORGE_OUTAGE);

        assertThat(FaultBenchmark.run(seeds, folder)).isGreaterThanOrEqualTo(12);
    }
}
