package dev.pipewright.agents.migration;

import java.time.Duration;

/**
 * How far one search goes.
 *
 * @param patience trials in a row that come no closer
 * @param detours how many of those may build on a change that was itself no closer
 * @param horizon the worst rank that is still tried
 */
record Effort(int trials, int patience, int detours, Duration time, int horizon) {
    /** For a query in this process. */
    static final Effort WIDE = new Effort(1_000, 200, 70, Duration.ofMinutes(3), 60);

    /** For Spark, dbt and the sandbox, where a trial takes seconds. */
    static final Effort FRUGAL = new Effort(120, 30, 14, Duration.ofMinutes(15), 32);

    /** For each of a model's drafts, of which there are several. */
    static final Effort BRIEF = new Effort(30, 8, 2, Duration.ofMinutes(3), Relevance.POSSIBLE);
}
