package dev.pipewright.orchestrator.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.text.Words;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
            return failures(requireNonNullElse(e.getCause(), e));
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

    private List<Checkup> failures(Throwable cause) {
        String message = String.valueOf(cause.getMessage());
        if (cause instanceof BadInputException) {
            // The mistakes of pipewright.yml come together, a line each.
            return Stream.of(message.split("\n(?=" + Pattern.quote(PipelineConfig.FILE) + ")", -1))
                    .map(mistake -> Checkup.failed(subject, Words.sentence(mistake), remedy))
                    .toList();
        }
        String detail = cause instanceof OutsideFailureException ? message : cause.toString();
        return List.of(Checkup.unreachable(subject, Words.sentence(detail), remedy));
    }
}
