package dev.pipewright.agents.reasoning;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class LimitsTest {
    private final Limits limits = new Limits(10, 1_000, Duration.ofSeconds(60), 5_000, 4, 8_000);

    @Test
    void eachLimitNamesItsSetting() {
        Duration brief = Duration.ofSeconds(59);

        assertThat(limits.reachedBy(new Ledger.Spent(9, 900, brief), 4_900, 100))
                .isEmpty();
        assertThat(limits.reachedBy(new Ledger.Spent(10, 900, brief), 4_900, 100)
                        .orElseThrow())
                .contains("MODEL_TOOL_CALLS");
        assertThat(limits.reachedBy(new Ledger.Spent(9, 901, brief), 4_900, 100).orElseThrow())
                .contains("MODEL_TOKENS");
        assertThat(limits.reachedBy(new Ledger.Spent(9, 900, brief.plusSeconds(1)), 4_900, 100)
                        .orElseThrow())
                .contains("MODEL_SECONDS");
        assertThat(limits.reachedBy(new Ledger.Spent(9, 900, brief), 4_901, 100).orElseThrow())
                .contains("MODEL_DAILY_TOKENS");
    }

    @Test
    void aReviewersCommentRenewsTheIncidentsBudgetButNotTheDays() {
        Ledger.Spent usedUp = new Ledger.Spent(10, 1_000, Duration.ofSeconds(60));

        assertThat(limits.times(2).reachedBy(usedUp, 1_000, 100)).isEmpty();
        assertThat(limits.times(2).reachedBy(usedUp, 5_000, 100)).isPresent();
    }
}
