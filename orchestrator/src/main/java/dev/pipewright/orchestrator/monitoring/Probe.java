package dev.pipewright.orchestrator.monitoring;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What was last seen of something that the service needs. Asking costs nothing, so health answers at once in an outage too. */
public final class Probe {
    private static final Logger LOG = LoggerFactory.getLogger(Probe.class);

    /** A test that hangs for this long has failed. */
    private static final Duration STALE = Duration.ofSeconds(20);

    private final String name;
    private final String problem;
    private final Runnable test;
    private final Clock clock;
    private volatile boolean passed = true;
    private volatile Instant testedAt;

    /** {@code test} throws for a failure. Its message goes to the log alone, since anyone may ask for health. */
    Probe(String name, String problem, Runnable test, Clock clock) {
        this.name = name;
        this.problem = problem;
        this.test = test;
        this.clock = clock;
        this.testedAt = clock.instant();
    }

    public String name() {
        return name;
    }

    public String problem() {
        return problem;
    }

    public boolean isUp() {
        return passed && clock.instant().isBefore(testedAt.plus(STALE));
    }

    public void look() {
        try {
            test.run();
            if (!passed) {
                LOG.warn("The {} check passes again.", name);
            }
            passed = true;
        } catch (RuntimeException e) {
            if (passed && !Thread.currentThread().isInterrupted()) {
                LOG.warn("Not ready. {}: {}", problem, e.getMessage());
            }
            passed = false;
        }
        testedAt = clock.instant();
    }
}
