package dev.pipewright.agents.analysis;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.agents.reasoning.ReadingTools;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.model.Arguments;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.model.ToolSketch;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Has a model judge an issue for which the rules have no remedy. */
final class ModelVerdict {
    private static final int MAX_REMEDIES = 3;

    private final List<Remedy> remedies = new ArrayList<>();
    private @Nullable String reason;

    Ending ask(Counsel counsel, Task task, Finding finding, Investigation investigation) {
        Inspector inspector = Inspector.of(investigation);
        List<Tool> tools = new ArrayList<>(ReadingTools.named(AgentRole.ANALYSIS.tools(), () -> inspector));
        tools.add(new ToolSketch("give_verdict", "Judge the issue.")
                .needs("verdict", "valid or invalid")
                .needs("reason", "One or two sentences")
                .mayTake("remedies", "If valid: up to three changes of code, one a line, the best first")
                .does(this::take));
        Briefing briefing = Briefing.ofFault(investigation, inspector, List.of(finding.subject()))
                .withData("The issue", finding.summary() + "\n" + String.join("\n", finding.evidence()))
                .with("A reviewer's comments", String.join("\n\n", task.guidance()));
        return counsel.ask(Request.about(task, AgentRole.ANALYSIS, briefing, tools, () -> reason != null));
    }

    /** None when it judged the issue invalid. */
    List<Remedy> remedies() {
        return List.copyOf(remedies);
    }

    String sentence(String model) {
        return "The language model %s judges this %s: %s"
                .formatted(model, remedies.isEmpty() ? "not to be mended in the code" : "valid", reason);
    }

    private String take(Arguments given) {
        String verdict = given.text("verdict").strip().toLowerCase(Locale.ROOT);
        String why = Prose.line(given.text("reason"), 500);
        List<String> plans = given.optionalText("remedies")
                .lines()
                .map(line -> Prose.line(line.replaceFirst("^\\s*(?:[-*]|\\d[.)])\\s+", ""), 300))
                .filter(line -> !line.isEmpty())
                .limit(MAX_REMEDIES)
                .toList();
        if (!verdict.equals("invalid") && !(verdict.equals("valid") && !plans.isEmpty())) {
            throw new BadInputException("The verdict is 'invalid', or 'valid' with at least one remedy");
        }
        if (verdict.equals("valid")) {
            plans.forEach(plan -> remedies.add(new Remedy(plan.replaceFirst("\\.$", ""), new Remedy.Plan(), false)));
        }
        reason = why;
        return "Recorded.";
    }
}
