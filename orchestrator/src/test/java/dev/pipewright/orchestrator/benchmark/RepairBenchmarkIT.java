package dev.pipewright.orchestrator.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class RepairBenchmarkIT {
    private static final List<String> CASES = List.of(
            "freight/renamed-beside-a-closer-name",
            "freight/commit-changes-aggregate-on-a-wanted-line",
            "energy/dates-agree-both-ways-on-shared-rows",
            "library/epoch-time-in-union");

    @Test
    void repairsOrRefusesASubsetOfTheBenchmark() throws Exception {
        RepairBenchmark benchmark = new RepairBenchmark();
        benchmark.only = Pattern.compile("^(" + String.join("|", CASES) + ")$");
        benchmark.jobs = 2;

        assertThat(benchmark.run().results())
                .hasSameSizeAs(CASES)
                .allSatisfy(result -> assertThat(result.verdict().kind().wentRight())
                        .as(result.line())
                        .isTrue());
    }
}
