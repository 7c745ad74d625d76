package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.Json;
import dev.pipewright.events.SharedFiles;
import dev.pipewright.events.Signal;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DbtRunResultsDecoderTest {
    @Test
    void readsAFailedBuild() throws IOException {
        try (InputStream file = DbtRunResultsDecoderTest.class.getResourceAsStream("run_results.json")) {
            assertThat(Events.decode(file.readAllBytes(), Map.of()).get(0).signals())
                    .map(signal -> signal instanceof Signal.QualityAlerted alert
                            ? alert.check()
                            : ((Signal.PipelineFailed) signal).node())
                    .containsExactlyInAnyOrder(
                            "model.shop.broken",
                            "model.shop.macro",
                            "model.shop.short",
                            "model.shop.typed",
                            "unique_jobs_id",
                            "not_null_jobs_timeout");
        }
    }

    @Test
    void aWarningFollowsTheSuccesses() {
        assertThat(decode("build", "test.p.fresh=warn", "seed.p.s=success", "model.p.a=success", "model.p.b=skipped"))
                .containsExactly(
                        new Signal.PipelineSucceeded("model.p.a", "run-1"),
                        new Signal.QualityAlerted("test.p.fresh", "fresh", null, "dbt reported the status warn"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"test.p.t.1f=fail", "unit_test.p.a.t=error", "seed.p.s=error", "model.p.b=partial success"})
    void anyFailureWithholdsTheSuccesses(String failure) {
        assertThat(decode("build", "model.p.a=success", failure))
                .map(Signal::subject)
                .containsExactly(failure.substring(0, failure.indexOf('=')));
    }

    @ParameterizedTest
    @ValueSource(strings = {"compile", "generate", "parse", "show", "list", "ls", "clone"})
    void commandsThatBuildNothingAreNotSuccesses(String command) {
        assertThat(decode(command, "model.p.a=success")).isEmpty();
    }

    @Test
    void anEphemeralModelFailedIfModelsWereSkippedForItAndNothingElseFailed() {
        String results = """
                {"results": [{"unique_id": "model.p.a", "status": "%s"}, {"unique_id": "model.p.c", "status": "skipped", "message":
                "Compilation Error in model.p.c, caused by compilation error in referenced ephemeral model model.p.b"}]}""";

        Map.of("success", "model.p.b", "error", "model.p.a")
                .forEach((status, failed) -> assertThat(
                                Events.decode(results.formatted(status).getBytes(UTF_8), Map.of())
                                        .get(0)
                                        .signals())
                        .singleElement()
                        .isInstanceOfSatisfying(
                                Signal.PipelineFailed.class,
                                signal -> assertThat(signal.node()).isEqualTo(failed)));
    }

    @Test
    void anUnknownStatusIsNeverAGoodRun() {
        assertThatThrownBy(() -> decode("run", "model.p.a=success", "model.p.b=aborted"))
                .hasMessage("Unknown dbt status \"aborted\" for model.p.b");
        assertThat(decode("run", "model.p.a=error", "model.p.b=aborted")).hasSize(1);
    }

    @Test
    void withoutAnInvocationIdTheContentNamesTheEvent() {
        String results = "{\"results\":[{\"unique_id\":\"model.p.a\",\"status\":\"error\"}]}";
        assertThat(id(results)).isEqualTo(id(results.replace(":", ": "))).isNotEqualTo(id(results.replace(".a", ".b")));
    }

    @ParameterizedTest
    @CsvSource({
        "v2-error-skipped, 1, 0, 0",
        "v3-fail-skipped, 0, 1, 0",
        "v4-fail-error, 0, 3, 0",
        "v5-fail, 0, 2, 0",
        "v6-fail-minimal, 0, 1, 0",
        "v6-dbt2-skipped, 0, 0, 10"
    })
    void readsThePublicSamples(String sample, int failures, int alerts, int successes) throws IOException {
        byte[] file = SharedFiles.read("formats/dbt/run_results-" + sample + ".json");
        List<Signal> signals = Events.decode(file, Map.of()).get(0).signals();
        assertThat(signals).filteredOn(Signal.PipelineFailed.class::isInstance).hasSize(failures);
        assertThat(signals).filteredOn(Signal.QualityAlerted.class::isInstance).hasSize(alerts);
        assertThat(signals).hasSize(failures + alerts + successes);
    }

    private static String id(String json) {
        return Events.decode(json.getBytes(UTF_8), Map.of()).get(0).id();
    }

    private static List<Signal> decode(String command, String... outcomes) {
        List<Map<String, String>> results = Stream.of(outcomes)
                .map(outcome -> outcome.split("=", -1))
                .map(parts -> Map.of("unique_id", parts[0], "status", parts[1]))
                .toList();
        String json = Json.write(Map.of(
                "metadata", Map.of("invocation_id", "run-1"), "args", Map.of("which", command), "results", results));
        return Events.decode(json.getBytes(UTF_8), Map.of()).get(0).signals();
    }
}
