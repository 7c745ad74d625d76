package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.scheduling.Worker;
import java.time.Duration;
import java.util.Map;

/** How much a node takes on, and for how long. */
record Limits(int workers, Duration lease, int backlog) {
    private static final int MAX_WORKERS = 256;
    private static final int MAX_LEASE_SECONDS = 3_600;
    private static final int MAX_BACKLOG = 100_000_000;

    /** Leases are renewed each second. */
    private static final int MIN_LEASE_SECONDS = 3;

    static Limits in(Map<String, String> environment) {
        int lease = Setting.PIPEWRIGHT_LEASE_SECONDS
                .numberIn(environment, MAX_LEASE_SECONDS)
                .orElseThrow();
        if (lease < MIN_LEASE_SECONDS) {
            throw new BadInputException(Setting.PIPEWRIGHT_LEASE_SECONDS + " must be at least " + MIN_LEASE_SECONDS);
        }
        return new Limits(
                Setting.PIPEWRIGHT_WORKERS.numberIn(environment, MAX_WORKERS).orElseThrow(),
                Duration.ofSeconds(lease),
                Setting.PIPEWRIGHT_BACKLOG.numberIn(environment, MAX_BACKLOG).orElseThrow());
    }

    /** A service that waits for events lets no one incident or migration have its last thread. */
    Worker.Capacity capacity(boolean standing) {
        return new Worker.Capacity(workers, standing ? Math.max(1, workers - 1) : workers);
    }
}
