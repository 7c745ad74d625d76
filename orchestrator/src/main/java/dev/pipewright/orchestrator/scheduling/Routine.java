package dev.pipewright.orchestrator.scheduling;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Does one chore on its own thread: when woken, and at the latest after an interval. A failure is tried again. */
public final class Routine implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Routine.class);
    private static final long PAUSE_AFTER_FAILURE_MILLIS = 2_000;

    private final Semaphore wakeups = new Semaphore(0);
    private final Thread thread;
    private volatile boolean closed;

    public Routine(String name, Duration interval, Runnable chore) {
        thread = new Thread(() -> repeat(name, interval, chore), name);
        thread.setDaemon(true);
        thread.start();
    }

    public void wake() {
        wakeups.release();
    }

    /** Whether its thread has ended though nobody closed it. */
    public boolean hasDied() {
        return !thread.isAlive() && !closed;
    }

    private void repeat(String name, Duration interval, Runnable chore) {
        try {
            while (!closed) {
                try {
                    chore.run();
                } catch (RuntimeException | VirtualMachineError e) {
                    if (!closed) {
                        LOG.warn("{} failed and will be tried again: {}", name, e.toString());
                        Thread.sleep(PAUSE_AFTER_FAILURE_MILLIS);
                    }
                }
                if (wakeups.tryAcquire(interval.toMillis(), TimeUnit.MILLISECONDS)) {
                    wakeups.drainPermits();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        closed = true;
        wake();
        try {
            thread.join(500);
            thread.interrupt();
            thread.join(3_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
