package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.model.LanguageModel;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.Turn;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A model for every role that always makes the same calls, with one attempt and no past. */
public final class ScriptedCounsel implements LanguageModel, Ledger, Recollection {
    private final Turn.Reply reply;
    private final List<Ledger.Call> calls = new ArrayList<>();

    private ScriptedCounsel(Turn.Reply reply) {
        this.reply = reply;
    }

    public static Counsel calling(Turn.Call... script) {
        return replying(new Turn.Reply("", List.of(script), 1, 1));
    }

    static Counsel replying(Turn.Reply reply) {
        ScriptedCounsel model = new ScriptedCounsel(reply);
        Map<AgentRole, LanguageModel> byRole =
                Stream.of(AgentRole.values()).collect(Collectors.toMap(role -> role, role -> model));
        Limits limits = Limits.from(Map.of("PIPEWRIGHT_MODEL_ATTEMPTS", "1"));
        return Counsel.of(new Models(byRole, limits, agent -> List.of()), model, model);
    }

    @Override
    public String name() {
        return "scripted";
    }

    @Override
    public Turn.Reply ask(List<Turn> conversation, List<Tool> tools, Duration timeLimit) {
        return reply;
    }

    @Override
    public void record(Ledger.Call call) {
        calls.add(call);
    }

    @Override
    public List<Ledger.Call> of(String incident) {
        return List.copyOf(calls);
    }

    @Override
    public long tokensToday() {
        return 0;
    }

    @Override
    public List<String> decisions(String node) {
        return List.of();
    }

    @Override
    public List<String> recentRuns(String node) {
        return List.of();
    }
}
