package dev.pipewright.orchestrator.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.text.Words;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One part of the doctor's round. If it throws or overruns, that is reported under its subject, with its remedy. */
record Examination(String subject, String remedy, Supplier<List<Checkup>> checks) {
    /** For one that finds a single thing, and gives a sentence when all is well. */
    static Examination single(String subject, String remedy, Supplier<String> check) {
        return new Examination(subject, remedy, () -> List.of(Checkup.ok(subject, check.get())));
    }

    /** Side by side, so that a server that hangs costs only its own answer. */
    static List<Checkup> runAll(List<Examination> all, Duration limit) {
        long deadline = System.nanoTime() + limit.toNanos();
        List<FutureTask<List<Checkup>>> running =
                all.stream().map(Examination::start).toList();
        return IntStream.range(0, all.size())
                .boxed()
                .flatMap(index -> all.get(index).await(running.get(index), deadline, limit).stream())
                .toList();
    }

    private FutureTask<List<Checkup>> start() {
        FutureTask<List<Checkup>> task = new FutureTask<>(checks::get);
        Thread thread = new Thread(task, "Checking " + subject);
        thread.setDaemon(true);
        thread.start();
        return task;
    }

    private List<Checkup> await(FutureTask<List<Checkup>> task, long deadline, Duration limit) {
        try {
            return task.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            return List.of(failure(requireNonNullElse(e.getCause(), e)));
        } catch (TimeoutException e) {
            task.cancel(true);
            return List.of(Checkup.unreachable(
                    subject,
                    "No answer within " + limit.toSeconds() + " s.",
                    "Check that it is up and can be reached, or raise --time-limit."));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Interrupted while checking " + subject, e);
        }
    }

    private Checkup failure(Throwable cause) {
        boolean expected = cause instanceof BadInputException || cause instanceof OutsideFailureException;
        String detail = Words.oneLine(expected ? String.valueOf(cause.getMessage()) : cause.toString())
                .replaceFirst("[.]*$", ".");
        return cause instanceof BadInputException
                ? Checkup.failed(subject, detail, remedy)
                : Checkup.unreachable(subject, detail, remedy);
    }
}
