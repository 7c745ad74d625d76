package dev.pipewright.orchestrator.telemetry;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import dev.pipewright.agents.reasoning.Ledger;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts what this process does. Labels come from the code and the settings, never from an event. Only a service that
 * can be scraped counts; a command loads none of Micrometer.
 */
public final class Meters {
    private static final Duration[] BUCKETS = Stream.of(1, 2, 5, 10, 30, 60, 120, 300, 600, 1_800, 3_600)
            .map(Duration::ofSeconds)
            .toArray(Duration[]::new);

    private static volatile @Nullable MeterRegistry registry;

    private Meters() {}

    /** Counters that alerts rest on begin at zero, since Prometheus sees no increase in a series' first sample. */
    public static void start(MeterRegistry meters, List<String> projects) {
        registry = meters;
        received(0, 0, 0);
        count(Metric.EVENTS_REFUSED, 0);
        taskNames().forEach(task -> count(Metric.TASK_FAILURES, 0, "task", task.name()));
        for (String project : projects) {
            timer(meters, Metric.TIME_TO_REQUEST, "project", project);
            for (Outcome outcome : Outcome.values()) {
                count(Metric.OUTCOMES, 0, "project", project, "outcome", outcome.label());
            }
        }
    }

    public static void stop() {
        registry = null;
    }

    public static void received(long accepted, long duplicates, long deadLetters) {
        count(Metric.EVENTS_ACCEPTED, accepted);
        count(Metric.EVENTS_DUPLICATES, duplicates);
        count(Metric.DEAD_LETTERS, deadLetters);
    }

    public static void refusedForOverload() {
        count(Metric.EVENTS_REFUSED, 1);
    }

    public static void settled(String project, Outcome outcome) {
        count(Metric.OUTCOMES, 1, "project", project, "outcome", outcome.label());
    }

    public static void offered(String project, Duration sinceOpened) {
        time(Metric.TIME_TO_REQUEST, sinceOpened, "project", project);
    }

    public static void taskRan(Job job, Duration time) {
        time(Metric.TASK_DURATION, time, "task", nameOf(job));
    }

    public static void taskFailed(Job job) {
        count(Metric.TASK_FAILURES, 1, "task", nameOf(job));
    }

    public static void modelCalled(Ledger.Call call) {
        String role = call.role().label();
        String answered = Boolean.toString(call.wasAnswered());
        count(Metric.MODEL_CALLS, 1, "role", role, "model", call.model(), "answered", answered);
        count(Metric.MODEL_TOKENS, call.tokensIn(), "role", role, "model", call.model(), "direction", "in");
        count(Metric.MODEL_TOKENS, call.tokensOut(), "role", role, "model", call.model(), "direction", "out");
    }

    /** The name that a job is stored under. */
    public static String nameOf(Job job) {
        return taskNames()
                .filter(type -> type.value() == job.getClass())
                .findFirst()
                .orElseThrow()
                .name();
    }

    private static Stream<JsonSubTypes.Type> taskNames() {
        return Stream.of(Job.class.getAnnotation(JsonSubTypes.class).value());
    }

    private static void count(Metric metric, long amount, String... labels) {
        MeterRegistry meters = registry;
        if (meters != null) {
            Counter.builder(metric.id())
                    .description(metric.help())
                    .tags(labels)
                    .register(meters)
                    .increment((double) amount);
        }
    }

    private static void time(Metric metric, Duration time, String... labels) {
        MeterRegistry meters = registry;
        if (meters != null) {
            timer(meters, metric, labels).record(time);
        }
    }

    private static Timer timer(MeterRegistry meters, Metric metric, String... labels) {
        return Timer.builder(metric.id())
                .description(metric.help())
                .tags(labels)
                .serviceLevelObjectives(BUCKETS)
                .register(meters);
    }
}
