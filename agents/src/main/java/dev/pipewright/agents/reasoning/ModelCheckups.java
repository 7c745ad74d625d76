package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.model.LanguageModel;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import dev.pipewright.integrations.model.Turn;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** For {@code doctor}: asks each configured model for one tool call, since a model that cannot call tools can do little here. */
public final class ModelCheckups {
    private static final String SUBJECT = "Language model";
    private static final Duration TIME_LIMIT = Duration.ofSeconds(25);

    private ModelCheckups() {}

    /** A mistaken setting is a {@link BadInputException}. */
    public static List<Checkup> of(Map<String, String> environment) {
        Map<String, LanguageModel> distinct = new TreeMap<>();
        Models.from(environment, agent -> List.of())
                .byRole()
                .values()
                .forEach(model -> distinct.put(model.name(), model));
        return distinct.isEmpty()
                ? List.of(Checkup.ok(SUBJECT, "None is configured, so faults that no rule repairs are escalated."))
                : distinct.values().parallelStream().map(ModelCheckups::check).toList();
    }

    private static Checkup check(LanguageModel model) {
        Tool ping = new ToolSketch("ping", "Shows that you can call a tool.")
                .mayTake("note", "Anything")
                .does(given -> "");
        try {
            Turn.Reply reply = model.ask(List.of(new Turn.Question("Call the tool ping.")), List.of(ping), TIME_LIMIT);
            return reply.calls().isEmpty()
                    ? Checkup.warning(
                            SUBJECT,
                            model.name() + " answers, but called no tool when asked to.",
                            "Choose a model and a server that support tool calls.")
                    : Checkup.ok(SUBJECT, model.name() + " answers and calls tools.");
        } catch (OutsideFailureException e) {
            String detail = e.getMessage() + ".";
            return detail.matches("(?s).*it answered (3\\d\\d|40[0-5]).*")
                    ? Checkup.failed(
                            SUBJECT,
                            detail,
                            "Check the model's name, and its provider's PIPEWRIGHT_MODEL_…_URL and _KEY.")
                    : Checkup.unreachable(
                            SUBJECT,
                            detail,
                            "Start the model's server or wait for it, and check its provider's PIPEWRIGHT_MODEL_…_URL.");
        }
    }
}
