package dev.pipewright.agents.reasoning;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The agents' one way to a model, within the limits and on the record. */
public final class Counsel {
    /** For callers that use no model. */
    public static final Counsel NONE = new Counsel(null);

    private record Parts(Models models, Ledger ledger, Recollection recollection) {}

    private final @Nullable Parts parts;

    private Counsel(@Nullable Parts parts) {
        this.parts = parts;
    }

    public static Counsel of(Models models, Ledger ledger, Recollection recollection) {
        return new Counsel(new Parts(models, ledger, recollection));
    }

    public boolean has(AgentRole role) {
        return parts != null && parts.models().byRole().containsKey(role);
    }

    public static Ending.Stopped notConfigured(AgentRole role) {
        return Ending.Stopped.unused("none is configured for " + role.label());
    }

    /** How many patches a model may put through the gate in one round. */
    public int attempts() {
        return parts == null ? 0 : parts.models().limits().attempts();
    }

    /** Never throws for what the model or its endpoint does. */
    public Ending ask(Request request) {
        if (parts == null || !has(request.role())) {
            return notConfigured(request.role());
        }
        Models models = parts.models();
        List<Tool> tools = Stream.concat(
                        request.tools().stream(), models.outsideTools().apply(request.agent()).stream())
                .toList();
        Limits limits = models.limits().times(request.allowances());
        return new Conversation(
                        requireNonNull(models.byRole().get(request.role())),
                        request,
                        new Toolbox(tools, request.briefing().disclosure(), limits.contextCharacters() / 2),
                        new Meter(parts.ledger(), limits, request))
                .hold(request.briefing().opening(request.role(), parts.recollection(), limits.contextCharacters()));
    }

    /** Such as "the language model ollama:qwen3 (testing; 4 calls, 9,120 tokens)"; empty if none has worked on the incident. */
    public Optional<String> useIn(String incident) {
        List<Ledger.Call> calls = parts == null
                ? List.of()
                : parts.ledger().of(incident).stream()
                        .filter(call -> call.wasAnswered() && call.role() != AgentRole.COMMANDS)
                        .toList();
        if (calls.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of("the language model %s (%s; %s, %s)"
                .formatted(
                        Words.list(calls.stream()
                                .map(Ledger.Call::model)
                                .distinct()
                                .toList()),
                        Words.list(calls.stream()
                                .map(call -> call.role().label())
                                .distinct()
                                .toList()),
                        Words.count(calls.size(), "call"),
                        Words.count(Ledger.Spent.by(calls).tokens(), "token")));
    }
}
