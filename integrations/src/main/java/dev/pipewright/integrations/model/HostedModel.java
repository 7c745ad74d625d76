package dev.pipewright.integrations.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.SystemMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.output.TokenUsage;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.net.http.HttpClient;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/** A model at an OpenAI-compatible, Anthropic or Ollama endpoint, through langchain4j. */
public final class HostedModel implements LanguageModel {
    private final Endpoint endpoint;
    private final HttpClient http = PatientHttp.newClient();

    private volatile OpenAiStyle style;

    private HostedModel(Endpoint endpoint) {
        this.endpoint = endpoint;
        this.style = endpoint.likelyStyle();
    }

    /** The model that an agent's own setting names, else {@code PIPEWRIGHT_MODEL}'s. Nothing is called yet. */
    public static Optional<LanguageModel> chosenBy(ModelSetting own, Map<String, String> environment) {
        ModelSetting setting = own.in(environment).isPresent() ? own : ModelSetting.PIPEWRIGHT_MODEL;
        return setting.in(environment)
                .filter(choice -> !choice.equalsIgnoreCase("none"))
                .map(choice -> new HostedModel(Endpoint.of(setting, choice, environment)));
    }

    @Override
    public String name() {
        return endpoint.toString();
    }

    @Override
    public Turn.Reply ask(List<Turn> conversation, List<Tool> tools, Duration timeLimit) {
        try {
            return askInTheRightStyle(conversation, tools, Instant.now().plus(timeLimit));
        } catch (RuntimeException e) {
            String cause = e instanceof OutsideFailureException
                    ? String.valueOf(e.getMessage())
                    : "its answer cannot be read (" + Words.shorten(Words.oneLine(e.toString()), 200) + ")";
            // Some endpoints quote the key that they refuse.
            String key = endpoint.key();
            throw new OutsideFailureException(name() + " is unavailable: "
                    + Secrets.redact(key == null ? cause : cause.replace(key, "[redacted]")));
        }
    }

    private Turn.Reply askInTheRightStyle(List<Turn> conversation, List<Tool> tools, Instant deadline) {
        ChatRequest request = ChatRequest.builder()
                .messages(conversation.stream().map(HostedModel::message).toList())
                .toolSpecifications(
                        tools.stream().map(HostedModel::specification).toList())
                .build();
        AtomicReference<String> heard = new AtomicReference<>("");
        PatientHttp line = new PatientHttp(http, deadline, body -> Thoughts.restore(body, conversation), heard::set);
        for (OpenAiStyle tried = style; ; ) {
            try {
                ChatResponse response = endpoint.client(line, tried).chat(request);
                return reply(response, requireNonNull(heard.get()), conversation.size());
            } catch (OutsideFailureException refusal) {
                tried = tried.after(requireNonNull(heard.get())).orElseThrow(() -> refusal);
                style = tried;
            } catch (RuntimeException unreadable) {
                return withoutAMessage(requireNonNull(heard.get())).orElseThrow(() -> unreadable);
            }
        }
    }

    /** langchain4j throws on a refusal in OpenAI's format, and on the error that some gateways send with 200. */
    private Optional<Turn.Reply> withoutAMessage(String body) {
        if (!body.stripLeading().startsWith("{")) {
            return Optional.empty();
        }
        JsonNode answer = Json.read(body, JsonNode.class);
        if (answer.hasNonNull("error")) {
            throw new OutsideFailureException(
                    "it answered " + Words.shorten(answer.get("error").toString(), 300));
        }
        return Optional.of(StopReason.flawOf(answer, endpoint.replyTokens()))
                .filter(flaw -> !flaw.isEmpty())
                .map(flaw -> new Turn.Reply(
                        "",
                        List.of(),
                        answer.at("/usage/prompt_tokens").asLong(),
                        answer.at("/usage/completion_tokens").asLong(),
                        flaw));
    }

    private Turn.Reply reply(ChatResponse response, String body, int position) {
        TokenUsage usage = requireNonNullElse(response.tokenUsage(), new TokenUsage());
        int tokensIn = requireNonNullElse(usage.inputTokenCount(), 0);
        int tokensOut = requireNonNullElse(usage.outputTokenCount(), 0);
        String flaw = StopReason.flawOf(Json.read(body, JsonNode.class), endpoint.replyTokens());
        if (!flaw.isEmpty()) {
            // Half a text or half an edit would pass for a whole one.
            return new Turn.Reply("", List.of(), tokensIn, tokensOut, flaw);
        }
        AiMessage message = response.aiMessage();
        List<Turn.Call> calls = new ArrayList<>();
        for (ToolExecutionRequest call : message.toolExecutionRequests()) {
            calls.add(new Turn.Call(
                    requireNonNullElse(call.id(), "call_" + position + "_" + calls.size()),
                    requireNonNullElse(call.name(), ""),
                    requireNonNullElse(call.arguments(), "{}"),
                    calls.isEmpty() ? body : ""));
        }
        return new Turn.Reply(requireNonNullElse(message.text(), "").strip(), calls, tokensIn, tokensOut);
    }

    private static ChatMessage message(Turn turn) {
        if (turn instanceof Turn.Instructions instructions) {
            return SystemMessage.from(instructions.text());
        }
        if (turn instanceof Turn.Question question) {
            return UserMessage.from(question.text());
        }
        if (turn instanceof Turn.ToolAnswer answer) {
            return ToolExecutionResultMessage.from(
                    answer.call().id(),
                    echo(answer.call()).name(),
                    answer.text().isBlank() ? "(nothing)" : answer.text());
        }
        Turn.Reply reply = (Turn.Reply) turn;
        List<ToolExecutionRequest> calls =
                reply.calls().stream().map(HostedModel::echo).toList();
        if (reply.text().isEmpty()) {
            return calls.isEmpty() ? AiMessage.from("(nothing)") : AiMessage.from(calls);
        }
        return AiMessage.from(reply.text(), calls);
    }

    /** Endpoints refuse a conversation that holds their own malformed call. */
    private static ToolExecutionRequest echo(Turn.Call call) {
        String arguments = call.arguments().isBlank() ? "{}" : call.arguments();
        try {
            Arguments.parse(arguments);
        } catch (BadInputException malformed) {
            arguments = "{}";
        }
        return ToolExecutionRequest.builder()
                .id(call.id())
                .name(call.tool().matches("[\\w-]{1,64}") ? call.tool() : "malformed")
                .arguments(arguments)
                .build();
    }

    private static ToolSpecification specification(Tool tool) {
        return ToolSpecification.fromJson(Json.write(Map.of(
                "name",
                tool.name(),
                "description",
                tool.description(),
                "parameters",
                Json.read(tool.schema(), JsonNode.class))));
    }
}
