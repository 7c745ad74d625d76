package dev.pipewright.integrations.data;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;

/** Two pieces of work at once, since a replay or a query on a small table keeps only one processor busy. */
public final class SideBySide {
    private SideBySide() {}

    /** The results in order. The first failure is thrown once no work is running any more. */
    public static <T, R> List<R> map(List<T> items, Function<T, R> work) {
        if (items.size() < 2) {
            return items.stream().map(work).toList();
        }
        List<CompletableFuture<R>> results =
                Stream.generate(CompletableFuture<R>::new).limit(items.size()).toList();
        AtomicInteger next = new AtomicInteger();
        Runnable takeTurns = () -> {
            for (int at = next.getAndIncrement(); at < items.size(); at = next.getAndIncrement()) {
                try {
                    results.get(at).complete(work.apply(items.get(at)));
                } catch (RuntimeException | Error e) {
                    next.set(items.size());
                    results.get(at).completeExceptionally(e);
                }
            }
        };
        run(takeTurns, takeTurns);
        return results.stream().map(SideBySide::outcome).toList();
    }

    private static <R> R outcome(CompletableFuture<R> result) {
        try {
            return result.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
    }

    /** For work whose result is remembered: a failure of {@code meanwhile} shows when that result is asked for again. */
    public static void run(Runnable here, Runnable meanwhile) {
        Thread helper = new Thread(new FutureTask<>(meanwhile, null), "side by side");
        helper.start();
        try {
            here.run();
        } finally {
            awaitEnd(helper);
        }
    }

    /** It must be over before its scratch folder or database can go, so an interrupt is passed on and then kept. */
    private static void awaitEnd(Thread helper) {
        boolean interrupted = false;
        while (helper.isAlive()) {
            try {
                helper.join();
            } catch (InterruptedException e) {
                interrupted = true;
                helper.interrupt();
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
