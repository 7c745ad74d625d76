package dev.pipewright.orchestrator.scheduling;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Lets one thread at a time work on a key. A key is remembered only while someone works on it or waits. */
final class Turns {
    private static final class Queue {
        int length;
    }

    private final Map<String, Queue> queues = new ConcurrentHashMap<>();

    <T> T take(String key, Supplier<T> work) {
        Queue queue = queues.compute(key, (same, known) -> {
            Queue joined = known == null ? new Queue() : known;
            joined.length++;
            return joined;
        });
        try {
            synchronized (queue) {
                return work.get();
            }
        } finally {
            queues.computeIfPresent(key, (same, left) -> --left.length == 0 ? null : left);
        }
    }

    boolean isEmpty() {
        return queues.isEmpty();
    }
}
