package dev.pipewright.orchestrator.faults;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Finds a fault's moment among the calls that the forge and Slack have carried out and not yet answered. */
final class Tripwire implements Consumer<String> {
    /**
     * The {@code count}th matching call; with 0, the run's start. Without a delay the fault comes before the answer, so
     * between an effect and its record.
     */
    record Moment(String call, int count, int delayMillis) {
        static final Moment START = new Moment(".*", 0, 0);

        static Moment after(String call, int count) {
            return new Moment(call, count, 0);
        }

        @Override
        public String toString() {
            return (delayMillis == 0 ? "at " : delayMillis + " ms after ")
                    + (count == 0 ? "the start" : "call " + count + " of " + call);
        }
    }

    private final Moment moment;
    private final AtomicInteger seen = new AtomicInteger();
    private final CompletableFuture<Void> tripped = new CompletableFuture<>();
    private final CompletableFuture<Void> struck = new CompletableFuture<>();

    Tripwire(Moment moment) {
        this.moment = moment;
    }

    @Override
    public void accept(String call) {
        if (call.matches(moment.call()) && seen.incrementAndGet() == moment.count()) {
            tripped.complete(null);
            if (moment.delayMillis() == 0) {
                struck.join();
            }
        }
    }

    void awaitTheMoment() throws InterruptedException {
        if (moment.count() > 0) {
            tripped.orTimeout(Waiting.LIMIT.toSeconds(), TimeUnit.SECONDS).join();
        }
        Thread.sleep(moment.delayMillis());
    }

    /** Holds back the events until a fault that belongs at the start is in place. */
    void awaitOpening() {
        if (moment.equals(Moment.START)) {
            struck.join();
        }
    }

    void release() {
        struck.complete(null);
    }
}
