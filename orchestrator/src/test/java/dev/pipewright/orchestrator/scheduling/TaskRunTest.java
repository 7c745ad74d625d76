package dev.pipewright.orchestrator.scheduling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.tasks.Job;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.storage.Tasks.Claim;
import java.sql.SQLException;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TaskRunTest {
    private static String sent(Throwable failure) {
        return Disclosure.MASKED.apply(
                TaskRun.explain(new Claim(1, "0a1b2c3d", 1, new Job.Test(), 1, Duration.ZERO), failure));
    }

    @Test
    void aFailureLeavesWithoutTheRowThatItQuotes() {
        SQLException engine = new SQLException("Conversion Error: Could not convert string 'Zqx 47' to INT32");

        assertThat(Stream.of(
                                new QueryException(engine),
                                new OutsideFailureException("Cannot read orders: " + engine.getMessage()),
                                new BadInputException(engine.getMessage(), engine))
                        .map(TaskRunTest::sent))
                .allSatisfy(reason ->
                        assertThat(reason).contains("Could not convert string").doesNotContain("Zqx", "47"));
    }

    @Test
    void ourOwnAdviceLeavesWhole() {
        String advice = "The dbt profile 'shop' has no target 'Prod'; set dbt.target in pipewright.yml.";

        assertThat(sent(new BadInputException(advice))).isEqualTo(advice);
    }
}
