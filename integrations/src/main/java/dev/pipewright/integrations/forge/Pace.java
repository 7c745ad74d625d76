package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.OutsideFailureException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;

/** Keeps to a host's limits: one call at a time, a pause between writes, and none while it has told us to wait. */
final class Pace {
    /** A longer wait is left to the caller, so that no thread sleeps for an hour. */
    private static final Duration LONGEST_SLEEP = Duration.ofSeconds(5);

    private final String host;
    private final Duration betweenWrites;
    private Instant nextCall = Instant.MIN;
    private Instant nextWrite = Instant.MIN;

    Pace(String host, Duration betweenWrites) {
        this.host = host;
        this.betweenWrites = betweenWrites;
    }

    synchronized void await(boolean isWrite) throws InterruptedException {
        Instant now = Instant.now();
        if (nextCall.isAfter(now.plus(LONGEST_SLEEP))) {
            throw limited();
        }
        Instant start = Collections.max(List.of(now, nextCall, isWrite ? nextWrite : now));
        Thread.sleep(Duration.between(now, start).toMillis());
        if (isWrite) {
            nextWrite = start.plus(betweenWrites);
        }
    }

    synchronized void keepAway(Duration time) {
        nextCall = Instant.now().plus(time);
    }

    synchronized OutsideFailureException limited() {
        return new OutsideFailureException(
                host + "'s rate limit is used up until " + nextCall.truncatedTo(ChronoUnit.SECONDS));
    }
}
