package dev.pipewright.orchestrator.telemetry;

import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where spans go. Until a collector is named, nowhere, and none of OpenTelemetry's classes is loaded. */
public final class Traces {
    private static volatile @Nullable OtlpTracer tracer;

    private Traces() {}

    interface Span {
        @Nullable
        String traceparent();

        default void concerns(String incident) {}

        default void fail(RuntimeException failure) {}

        default void end() {}
    }

    record Unrecorded(@Nullable String traceparent) implements Span {}

    /** Follows the standard {@code OTEL_} variables. Closing the result sends what is left. */
    public static AutoCloseable start(Map<String, String> environment) {
        if (!areAskedFor(environment)) {
            return () -> {};
        }
        OtlpTracer started = new OtlpTracer(environment);
        tracer = started;
        return () -> {
            tracer = null;
            started.close();
        };
    }

    /** A mistake in the variables is a {@link dev.pipewright.events.BadInputException}. Nothing is sent. */
    public static void validate(Map<String, String> environment) {
        if (areAskedFor(environment)) {
            new OtlpTracer(environment).close();
        }
    }

    private static boolean areAskedFor(Map<String, String> environment) {
        return Stream.of("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", "OTEL_TRACES_EXPORTER")
                        .anyMatch(name -> !environment.getOrDefault(name, "").isBlank())
                && !environment.getOrDefault("OTEL_TRACES_EXPORTER", "").strip().equals("none")
                && !environment.getOrDefault("OTEL_SDK_DISABLED", "").strip().equalsIgnoreCase("true");
    }

    static Span begin(String name, @Nullable String parent) {
        OtlpTracer current = tracer;
        return current == null ? new Unrecorded(parent) : current.begin(name, parent);
    }
}
