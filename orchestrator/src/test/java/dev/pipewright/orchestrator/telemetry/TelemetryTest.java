package dev.pipewright.orchestrator.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.decode.Events;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;

class TelemetryTest {
    private static final String PARENT = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";

    @Test
    void aLogLineIsOneDocumentWithItsIncidentAndNoSecretOrRow() {
        JsonLines lines = new JsonLines(new Redaction(Map.of(
                "PIPEWRIGHT_TOKEN",
                "shapeless",
                "PIPEWRIGHT_PEOPLE",
                "reviewer-a:approver:personal\nreviewer-b:viewer:another")));
        LogRecord entry = new LogRecord(Level.SEVERE, "shapeless personal postgresql://u:hunter2@db\n\"‹a row›\"");
        entry.setThrown(new IllegalStateException("Could not convert string 'canary' to INT32; shapeless"));

        String line = new Step("task test", PARENT, "0a1b2c3d").call(() -> lines.format(entry));

        assertThat(line).hasLineCount(1).doesNotContain("shapeless", "personal", "hunter2", "a row", "canary");
        JsonNode read = Json.read(line, JsonNode.class);
        assertThat(List.of("level", "incident", "trace_id"))
                .map(field -> read.get(field).asText())
                .containsExactly("ERROR", "0a1b2c3d", PARENT.substring(3, 35));
        assertThat(read.get("exception").asText()).contains("java.lang.IllegalStateException", "TelemetryTest.java:");
        assertThat(lines.format(entry)).doesNotContain("0a1b2c3d");
    }

    @Test
    void anEventsOwnTraceComesBeforeTheHeadersAndAMalformedOneIsIgnored() {
        String own = PARENT.replace("0af7", "1111");
        String event = "{\"specversion\":\"1.0\",\"source\":\"s\",\"id\":\"1\",\"type\":\"other\",\"traceparent\":%s}";
        assertThat(traceOf(event.formatted('"' + own + '"'), Map.of("traceparent", PARENT)))
                .isEqualTo(own);
        assertThat(traceOf(event.formatted("7"), Map.of("Traceparent", PARENT))).isEqualTo(PARENT);
        assertThat(traceOf(event.formatted("\"00-x\""), Map.of("traceparent", PARENT + "\0!")))
                .isNull();
        assertThat(traceOf(
                        "{}",
                        Map.of(
                                "ce_specversion",
                                "1.0",
                                "ce_source",
                                "s",
                                "ce_id",
                                "1",
                                "ce_type",
                                "other",
                                "ce_traceparent",
                                own)))
                .isEqualTo(own);
    }

    private static String traceOf(String payload, Map<String, String> headers) {
        return Events.decode(payload.getBytes(UTF_8), headers).get(0).traceparent();
    }

    @Test
    void settingsThatCannotWorkAreRefusedWithoutQuotingAKey() {
        String endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT";
        assertThatThrownBy(() -> Traces.validate(Map.of(endpoint, "no address")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("OTEL_");
        assertThatThrownBy(() -> Traces.validate(Map.of(endpoint, "no address", "OTEL_EXPORTER_OTLP_PROTOCOL", "grpc")))
                .hasMessageContaining("http/protobuf");
        assertThatThrownBy(() ->
                        Traces.validate(Map.of(endpoint, "no address", "OTEL_EXPORTER_OTLP_HEADERS", "only-a-key")))
                .message()
                .doesNotContain("only-a-key");
        Traces.validate(Map.of(endpoint, "no address", "OTEL_SDK_DISABLED", "true"));
    }

    @Test
    void aThreadThatAStepStartsNamesItsIncidentUntilTheStepEnds() {
        ExecutorService helper = Executors.newSingleThreadExecutor();
        Supplier<Optional<String>> asked = () ->
                CompletableFuture.supplyAsync(Step::currentIncident, helper).join();
        try {
            assertThat(new Step("task test", PARENT, "0a1b2c3d").call(asked)).contains("0a1b2c3d");
            assertThat(asked.get()).isEmpty();
        } finally {
            helper.shutdown();
        }
    }
}
