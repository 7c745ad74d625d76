package dev.pipewright.orchestrator.telemetry;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import dev.pipewright.agents.reasoning.Ledger;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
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
        meters.counter("pipewright.events.refused");
        taskNames().forEach(task -> meters.counter("pipewright.task.failures", "task", task.name()));
        for (String project : projects) {
            timeToRequest(meters, project);
            Stream.of(Outcome.values())
                    .forEach(outcome ->
                            meters.counter("pipewright.outcomes", "project", project, "outcome", outcome.label()));
        }
    }

    public static void stop() {
        registry = null;
    }

    public static void received(long accepted, long duplicates, long deadLetters) {
        MeterRegistry meters = registry;
        if (meters != null) {
            meters.counter("pipewright.events.accepted").increment((double) accepted);
            meters.counter("pipewright.events.duplicates").increment((double) duplicates);
            meters.counter("pipewright.dead.letters").increment((double) deadLetters);
        }
    }

    public static void refusedForOverload() {
        MeterRegistry meters = registry;
        if (meters != null) {
            meters.counter("pipewright.events.refused").increment();
        }
    }

    public static void settled(String project, Outcome outcome) {
        MeterRegistry meters = registry;
        if (meters != null) {
            meters.counter("pipewright.outcomes", "project", project, "outcome", outcome.label())
                    .increment();
        }
    }

    public static void offered(String project, Duration sinceOpened) {
        MeterRegistry meters = registry;
        if (meters != null) {
            timeToRequest(meters, project).record(sinceOpened);
        }
    }

    public static void taskRan(Job job, Duration time) {
        MeterRegistry meters = registry;
        if (meters != null) {
            Timer.builder("pipewright.task.duration")
                    .tag("task", nameOf(job))
                    .serviceLevelObjectives(BUCKETS)
                    .register(meters)
                    .record(time);
        }
    }

    public static void taskFailed(Job job) {
        MeterRegistry meters = registry;
        if (meters != null) {
            meters.counter("pipewright.task.failures", "task", nameOf(job)).increment();
        }
    }

    public static void modelCalled(Ledger.Call call) {
        MeterRegistry meters = registry;
        if (meters != null) {
            String role = call.role().label();
            meters.counter(
                            "pipewright.model.calls",
                            "role",
                            role,
                            "model",
                            call.model(),
                            "answered",
                            Boolean.toString(call.wasAnswered()))
                    .increment();
            meters.counter("pipewright.model.tokens", "role", role, "model", call.model(), "direction", "in")
                    .increment((double) call.tokensIn());
            meters.counter("pipewright.model.tokens", "role", role, "model", call.model(), "direction", "out")
                    .increment((double) call.tokensOut());
        }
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

    private static Timer timeToRequest(MeterRegistry meters, String project) {
        return Timer.builder("pipewright.time.to.request")
                .tag("project", project)
                .serviceLevelObjectives(BUCKETS)
                .register(meters);
    }
}
