package dev.pipewright.orchestrator.telemetry;

import dev.pipewright.events.BadInputException;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** OpenTelemetry's SDK, which sends spans in the background and drops them rather than wait for a collector. */
final class OtlpTracer implements AutoCloseable {
    private static final String PROTOCOL = "http/protobuf";
    private static final int LAST_SPANS_SECONDS = 3;

    private final OpenTelemetrySdk sdk;
    private final Tracer tracer;

    OtlpTracer(Map<String, String> environment) {
        Map<String, String> settings = new HashMap<>(Map.of("otel.exporter.otlp.protocol", PROTOCOL));
        if (!environment.getOrDefault("OTEL_RESOURCE_ATTRIBUTES", "").contains("service.name=")) {
            settings.put("otel.service.name", "pipewright");
        }
        environment.forEach((name, value) -> {
            if (name.startsWith("OTEL_") && !value.isBlank()) {
                settings.put(name.toLowerCase(Locale.ROOT).replace('_', '.'), value.strip());
            }
        });
        if (!PROTOCOL.equals(settings.getOrDefault(
                "otel.exporter.otlp.traces.protocol", settings.get("otel.exporter.otlp.protocol")))) {
            throw new BadInputException(
                    "Traces are sent as " + PROTOCOL
                            + " only; set OTEL_EXPORTER_OTLP_PROTOCOL to that, and name the collector's HTTP port, usually 4318");
        }
        settings.putAll(Map.of(
                "otel.metrics.exporter", "none", "otel.logs.exporter", "none", "otel.propagators", "tracecontext"));
        try {
            sdk = AutoConfiguredOpenTelemetrySdk.builder()
                    .setServiceClassLoader(OtlpTracer.class.getClassLoader())
                    .addPropertiesCustomizer(given -> settings)
                    .disableShutdownHook()
                    .build()
                    .getOpenTelemetrySdk();
        } catch (RuntimeException e) {
            // The SDK quotes a header that it cannot read, which is where a collector's key goes.
            throw new BadInputException("The OTEL_ variables cannot be used: "
                    + new Redaction(environment).apply(String.valueOf(e.getMessage())));
        }
        tracer = sdk.getTracer("pipewright");
    }

    Traces.Span begin(String name, @Nullable String parent) {
        Context context = W3CTraceContextPropagator.getInstance().extract(Context.root(), parent, new Traceparent());
        return new Recorded(tracer.spanBuilder(name).setParent(context).startSpan());
    }

    private record Recorded(Span span) implements Traces.Span {
        @Override
        public String traceparent() {
            return String.join(
                    "-",
                    "00",
                    span.getSpanContext().getTraceId(),
                    span.getSpanContext().getSpanId(),
                    span.getSpanContext().getTraceFlags().asHex());
        }

        @Override
        public void concerns(String incident) {
            span.setAttribute("pipewright.incident", incident);
        }

        /** Not its message, which may quote a row. */
        @Override
        public void fail(RuntimeException failure) {
            span.setStatus(StatusCode.ERROR)
                    .setAttribute("error.type", failure.getClass().getName());
        }

        @Override
        public void end() {
            span.end();
        }
    }

    private static final class Traceparent implements TextMapGetter<String> {
        @Override
        public Iterable<String> keys(String traceparent) {
            return List.of("traceparent");
        }

        @Override
        public @Nullable String get(@Nullable String traceparent, String key) {
            return key.equals("traceparent") ? traceparent : null;
        }
    }

    @Override
    public void close() {
        sdk.shutdown().join(LAST_SPANS_SECONDS, TimeUnit.SECONDS);
    }
}
