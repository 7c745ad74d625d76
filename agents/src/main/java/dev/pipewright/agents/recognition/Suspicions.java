package dev.pipewright.agents.recognition;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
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
import dev.pipewright.integrations.pipeline.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Has a model say what it takes to be behind a fault that no known issue explains. What the replay showed stays in the finding. */
final class Suspicions {
    private static final int MAX_FINDINGS = 3;

    private final Finding observed;
    private final Investigation investigation;
    private final List<Finding> findings = new ArrayList<>();
    private boolean finished;

    Suspicions(Finding observed, Investigation investigation) {
        this.observed = observed;
        this.investigation = investigation;
    }

    List<Finding> ask(Counsel counsel, Task task) {
        Inspector inspector = Inspector.of(investigation);
        List<Tool> tools = new ArrayList<>(ReadingTools.named(AgentRole.RECOGNITION.tools(), () -> inspector));
        tools.add(new ToolSketch("report_finding", "Report one cause of the fault.")
                .needs("node", "The model or source in which it lies")
                .needs("cause", "One sentence")
                .needs("evidence", "What you saw that shows it")
                .does(this::report));
        tools.add(new ToolSketch("finish", "Say that you have nothing more to report.").does(given -> {
            finished = true;
            return "Done.";
        }));
        Briefing briefing = Briefing.ofFault(investigation, inspector, List.of(observed.subject()))
                .withData("Evidence so far", String.join("\n", observed.evidence()));
        Ending ending = counsel.ask(Request.about(
                task, AgentRole.RECOGNITION, briefing, tools, () -> finished || findings.size() == MAX_FINDINGS));
        if (!findings.isEmpty()) {
            return List.copyOf(findings);
        }
        return List.of(withEvidence(
                observed,
                ending instanceof Ending.Stopped stopped
                        ? stopped.sentence()
                        : "A language model looked too, and found no cause."));
    }

    /** The first keeps the observed finding's marker, by which incidents with one cause find each other. */
    private String report(Arguments given) {
        String name = given.text("node");
        String node = investigation
                .current()
                .graph()
                .resolve(name)
                .map(Node::name)
                .filter(investigation.scope()::contains)
                .orElseThrow(() -> new BadInputException(name + " is none of the nodes around this fault"));
        String suspicion =
                "suspects " + node + ": " + Prose.line(given.text("cause"), 300).replaceFirst("\\.?$", ".");
        boolean first = findings.isEmpty();
        findings.add(withEvidence(
                new Finding(
                        observed.knownIssue(),
                        observed.category(),
                        observed.subject(),
                        first ? observed.about() : observed.about() + "/" + (findings.size() + 1),
                        first
                                ? observed.summary().replaceFirst("\\.?$", ".") + " A language model " + suspicion
                                : "It also " + suspicion,
                        observed.evidence(),
                        observed.nextStep(),
                        observed.spans(),
                        observed.affected()),
                "The model's reasons, unchecked: " + Prose.line(given.text("evidence"), 600)));
        return "Recorded.";
    }

    static Finding withEvidence(Finding finding, String sentence) {
        return new Finding(
                finding.knownIssue(),
                finding.category(),
                finding.subject(),
                finding.about(),
                finding.summary(),
                Stream.concat(finding.evidence().stream(), Stream.of(sentence)).toList(),
                finding.nextStep(),
                finding.spans(),
                finding.affected());
    }
}
