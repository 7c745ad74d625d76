package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.endtoend.ScriptedModel.call;
import static dev.pipewright.orchestrator.endtoend.ScriptedModel.raw;
import static dev.pipewright.orchestrator.endtoend.ScriptedModel.refuse;
import static dev.pipewright.orchestrator.endtoend.ScriptedModel.say;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.ModelCheckups;
import dev.pipewright.agents.reasoning.Models;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.model.Arguments;
import dev.pipewright.integrations.model.HostedModel;
import dev.pipewright.integrations.model.LanguageModel;
import dev.pipewright.integrations.model.ModelSetting;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.Turn;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelClientTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final List<Turn> QUESTION =
            List.of(new Turn.Instructions("Be brief."), new Turn.Question("Look it up."));
    /** As an MCP server may declare it. */
    private static final Tool LOOKUP = new Tool("lookup", "Looks up a name.", """
            {"type": "object", "$defs": {"kind": {"enum": ["table", "view"]}}, "required": ["name"], "properties": {
              "name": {"type": "string"}, "kind": {"$ref": "#/$defs/kind"},
              "limit": {"anyOf": [{"type": "integer"}, {"type": "null"}], "default": null}, "tags": {"type": ["array", "null"], "items": {}}}}""", json -> "");

    private static Turn.Reply answerTheCall(LanguageModel model, Turn.Reply first) {
        Turn answer = new Turn.ToolAnswer(first.calls().get(0), "found it");
        return model.ask(List.of(QUESTION.get(0), QUESTION.get(1), first, answer), List.of(LOOKUP), PATIENCE);
    }

    private static LanguageModel model(Map<String, String> environment) {
        return HostedModel.chosenBy(ModelSetting.PIPEWRIGHT_MODEL_TESTING, environment)
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(strings = {"openai", "anthropic", "ollama"})
    void callsAToolAndGoesOnAfterARateLimit(String provider) throws IOException {
        AtomicInteger requests = new AtomicInteger();
        try (var server = new ScriptedModel(prompt -> switch (requests.incrementAndGet()) {
            case 1 -> refuse(429, "0");
            case 2 -> call("lookup", "name", "Zürich");
            default -> say(prompt.last().contains("found it") ? "There." : "?");
        })) {
            LanguageModel model = model(server.environment(provider));
            Turn.Reply first = model.ask(QUESTION, List.of(LOOKUP), PATIENCE);
            Turn.Reply second = answerTheCall(model, first);

            assertThat(Arguments.parse(first.calls().get(0).arguments()).text("name"))
                    .isEqualTo("Zürich");
            assertThat(second).isEqualTo(new Turn.Reply("There.", List.of(), 1200, 34));
            assertThat(server.prompts.get(0).body()).contains("Looks up a name", "limit");
        }
    }

    @Test
    void aModelThatRefusesChatCompletionsIsAskedThroughTheResponsesApi() throws IOException {
        try (var server = new ReasoningModel()) {
            LanguageModel model = model(server.environment());
            Turn.Reply first = model.ask(QUESTION, List.of(LOOKUP), PATIENCE);
            Turn.Reply second = answerTheCall(model, first);

            assertThat(second).isEqualTo(new Turn.Reply("There.", List.of(), 1200, 34));
            assertThat(server.requests).hasSize(4);
            JsonNode last = server.requests.get(3);
            assertThat(last.path("input")
                            .valueStream()
                            .map(item -> item.path("type").asText()))
                    .containsExactly(
                            "message", "message", "reasoning", "message", "function_call", "function_call_output");
            assertThat(last.toString())
                    .contains("\"store\":false", "\"strict\":false", "sealed")
                    .doesNotContain("rs_1");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        anthropic | refused | {"stop_reason": "refusal", "content": []}
        anthropic | cut off | {"stop_reason": "max_tokens", "content": [{"type": "tool_use", "id": "a", "name": "lookup", "input": {}}]}
        anthropic | context | {"stop_reason": "model_context_window_exceeded", "content": [{"type": "text", "text": "Half"}]}
        openai    | refused | {"choices": [{"finish_reason": "stop", "message": {"content": null, "refusal": "No."}}]}
        openai    | refused | {"choices": [{"finish_reason": "content_filter", "message": {"content": null}}]}
        openai    | cut off | {"choices": [{"finish_reason": "length", "message": {"content": "Half"}}]}
        ollama    | cut off | {"done": true, "done_reason": "length", "message": {"role": "assistant", "content": "Half"}}
        """)
    void aReplyThatIsRefusedOrCutOffSaysSoAndIsNotUsed(String provider, String flaw, String body) throws IOException {
        try (var server = new ScriptedModel(prompt -> raw(body))) {
            Turn.Reply reply = model(server.environment(provider)).ask(QUESTION, List.of(LOOKUP), PATIENCE);

            assertThat(reply.flaw()).contains(flaw);
            assertThat(reply.text()).isEmpty();
            assertThat(reply.calls()).isEmpty();
        }
    }

    @Test
    void givesUpAtOnceWhereWaitingCannotHelp() throws IOException {
        Map<ScriptedModel.Step, String> failures = Map.of(
                refuse(429, "3600"),
                "answered 429",
                refuse(401, "No such key: " + ScriptedModel.KEY),
                "No such key: [redacted]",
                refuse(302, "moved"),
                "answered 302",
                refuse(429, "{\"error\": {\"code\": \"insufficient_quota\"}}"),
                "insufficient_quota",
                raw("{\"error\": {\"message\": \"No provider is free\"}}"),
                "No provider is free",
                refuse(201, "<html>a proxy's page</html>"),
                "its answer cannot be read");
        for (var failure : failures.entrySet()) {
            try (var server = new ScriptedModel(prompt -> failure.getKey())) {
                assertThatThrownBy(() -> model(server.environment("openai")).ask(QUESTION, List.of(), PATIENCE))
                        .isInstanceOf(OutsideFailureException.class)
                        .hasMessageContaining(failure.getValue());
                assertThat(server.prompts).hasSize(1);
            }
        }
    }

    @Test
    void eachAgentMayHaveItsOwnModelOrNone() {
        Models models = Models.from(
                Map.of(
                        "PIPEWRIGHT_MODEL",
                        "ollama:small:8b",
                        "PIPEWRIGHT_MODEL_TESTING",
                        "anthropic:large",
                        "PIPEWRIGHT_MODEL_ANTHROPIC_KEY",
                        "k",
                        "PIPEWRIGHT_MODEL_DOCUMENTATION",
                        "none"),
                agent -> List.of());

        assertThat(models.byRole()).doesNotContainKey(AgentRole.DOCUMENTATION);
        assertThat(models.byRole().get(AgentRole.TESTING).name()).isEqualTo("anthropic:large");
        assertThat(models.byRole().get(AgentRole.ANALYSIS).name()).isEqualTo("ollama:small:8b");
    }

    @Test
    void aMistakenSettingIsNamed() {
        assertThatThrownBy(() -> model(Map.of("PIPEWRIGHT_MODEL", "large")))
                .hasMessageContaining("PIPEWRIGHT_MODEL must be openai:NAME");
        assertThatThrownBy(() -> model(Map.of("PIPEWRIGHT_MODEL", "openai:large")))
                .hasMessageContaining("needs PIPEWRIGHT_MODEL_OPENAI_KEY");
        assertThatThrownBy(() -> model(
                        Map.of("PIPEWRIGHT_MODEL", "ollama:small", "PIPEWRIGHT_MODEL_OLLAMA_URL", "localhost:11434")))
                .hasMessageContaining("PIPEWRIGHT_MODEL_OLLAMA_URL must be");
    }

    @Test
    void doctorTellsAModelThatCannotCallTools() throws IOException {
        try (var server =
                new ScriptedModel(prompt -> prompt.provider().equals("openai") ? call("ping") : say("Pong."))) {
            assertThat(ModelCheckups.of(server.environment("openai")))
                    .extracting(Checkup::state)
                    .containsExactly(Checkup.State.OK);
            assertThat(ModelCheckups.of(server.environment("ollama")))
                    .extracting(Checkup::state)
                    .containsExactly(Checkup.State.WARNING);
        }
    }
}
