package dev.pipewright.agents.dispatch;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.tasks.Task;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets the agents of one round share its replays. Only a cache: a worker that lacks one investigates again. */
final class OpenCases implements AutoCloseable {
    private final Map<String, Case> cases = new ConcurrentHashMap<>();
    private final Function<Task, Investigation> open;

    OpenCases(Function<Task, Investigation> open) {
        this.open = open;
    }

    <T> T with(Task task, Function<Investigation, T> work) {
        Case stale = cases.get(task.incident());
        if (stale != null && stale.round != task.round()) {
            release(task.incident());
        }
        while (true) {
            Case current = cases.computeIfAbsent(task.incident(), incident -> new Case(task.round()));
            current.inUse.readLock().lock();
            try {
                if (!current.released) {
                    return work.apply(current.investigation(() -> open.apply(task)));
                }
            } finally {
                current.inUse.readLock().unlock();
            }
        }
    }

    /** Waits for the agents that are still at work on it. */
    void release(String incident) {
        Case removed = cases.remove(incident);
        if (removed != null) {
            removed.close();
        }
    }

    List<String> incidents() {
        return List.copyOf(cases.keySet());
    }

    @Override
    public void close() {
        incidents().forEach(this::release);
    }

    private static final class Case {
        private final int round;
        private final ReadWriteLock inUse = new ReentrantReadWriteLock();
        private @Nullable Investigation investigation;
        private boolean released;

        Case(int round) {
            this.round = round;
        }

        synchronized Investigation investigation(Supplier<Investigation> open) {
            if (investigation == null) {
                investigation = open.get();
            }
            return investigation;
        }

        void close() {
            inUse.writeLock().lock();
            try {
                released = true;
                if (investigation != null) {
                    investigation.close();
                }
            } finally {
                inUse.writeLock().unlock();
            }
        }
    }
}
