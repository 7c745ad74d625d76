package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.OutsideFailureException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Spark takes seconds to start, and a script a fraction of one. So a bridge serves every pipeline of this process, until it has
 * been idle for a while or the process ends.
 */
final class WarmBridges {
    private static final Duration IDLE = Duration.ofMinutes(10);

    /** Spark keeps some of each session's objects for ever. */
    private static final int MOST_JOBS = 500;

    private static final Semaphore TRUSTED_TURNS =
            new Semaphore(Math.max(2, Runtime.getRuntime().availableProcessors()), true);

    /** One at a time, so that none can see another's inputs. */
    private static final Semaphore UNTRUSTED_TURNS = new Semaphore(1, true);

    private static final Map<Launch, Bridge> CURRENT = new HashMap<>();
    private static final Map<Bridge, Integer> USERS = new ConcurrentHashMap<>();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> USERS.keySet().forEach(Bridge::stop), "spark-stop"));
    }

    /** The use of a bridge for one script. */
    record Lease(Launch launch, Bridge bridge, boolean alone) implements AutoCloseable {
        /** Later scripts get a new bridge, and this one ends with the last that it runs. */
        void retire() {
            synchronized (CURRENT) {
                CURRENT.remove(launch, bridge);
            }
        }

        @Override
        public void close() {
            synchronized (CURRENT) {
                USERS.computeIfPresent(bridge, (used, users) -> users - 1);
            }
            turns(launch).release();
            int jobs = bridge.jobsStarted();
            if (jobs >= MOST_JOBS) {
                retire();
            }
            stopRetired();
            CompletableFuture.delayedExecutor(IDLE.toSeconds(), TimeUnit.SECONDS)
                    .execute(() -> {
                        if (bridge.jobsStarted() == jobs) {
                            retire();
                            stopRetired();
                        }
                    });
        }
    }

    private WarmBridges() {}

    static Lease lease(Launch launch) {
        try {
            turns(launch).acquire();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Stopped waiting for Spark because the work was interrupted", e);
        }
        synchronized (CURRENT) {
            try {
                CURRENT.values().removeIf(bridge -> !bridge.isAlive());
                Bridge bridge = CURRENT.computeIfAbsent(launch, Bridge::new);
                return new Lease(launch, bridge, USERS.merge(bridge, 1, Integer::sum) == 1);
            } catch (RuntimeException e) {
                turns(launch).release();
                throw e;
            }
        }
    }

    private static Semaphore turns(Launch launch) {
        return launch.untrusted() ? UNTRUSTED_TURNS : TRUSTED_TURNS;
    }

    private static void stopRetired() {
        List<Bridge> unused;
        synchronized (CURRENT) {
            unused = USERS.entrySet().stream()
                    .filter(use -> use.getValue() == 0 && !CURRENT.containsValue(use.getKey()))
                    .map(Map.Entry::getKey)
                    .toList();
        }
        unused.forEach(Bridge::stop);
        unused.forEach(USERS::remove);
    }
}
