package dev.pipewright.orchestrator.faults;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.core.ConditionTimeoutException;

/** Waiting while servers come and go. */
final class Waiting {
    static final Duration LIMIT = Duration.ofMinutes(8);

    private Waiting() {}

    /** An exception means "not yet", and an {@link AssertionError} "never". */
    static void until(String what, Callable<Boolean> condition) {
        try {
            await(what)
                    .atMost(LIMIT)
                    .pollInSameThread()
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(250))
                    .dontCatchUncaughtExceptions()
                    .ignoreExceptionsInstanceOf(Exception.class)
                    .until(condition);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError(
                    "Waited in vain until " + what + (e.getCause() == null ? "" : ": " + e.getCause()), e);
        }
    }
}
