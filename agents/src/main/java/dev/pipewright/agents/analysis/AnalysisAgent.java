package dev.pipewright.agents.analysis;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prospects;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.text.Markdown;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes one issue and ranks its remedies, or says why there is none. A model is asked only where the rules have none. */
public record AnalysisAgent(Forge forge, Registry registry, Counsel counsel) {
    private static final String REJECTED =
            "Rejected for repair: no rule has a change of code that the evidence supports.";

    /** Uses no model. */
    public AnalysisAgent(Forge forge, Registry registry) {
        this(forge, registry, Counsel.NONE);
    }

    /** By the rules alone. */
    public ForgeEvent analyse(TrackedIssue issue, Investigation investigation) {
        return analyse(issue, investigation, () -> reject(issue, Counsel.notConfigured(AgentRole.ANALYSIS), null));
    }

    public ForgeEvent analyse(Task task, TrackedIssue issue, Investigation investigation) {
        return counsel.has(AgentRole.ANALYSIS)
                ? analyse(issue, investigation, () -> askModel(task, issue, investigation))
                : analyse(issue, investigation);
    }

    private ForgeEvent analyse(TrackedIssue issue, Investigation investigation, Supplier<ForgeEvent> otherwise) {
        forge.issues().label(issue.number(), Issue.Status.IN_ANALYSIS);
        List<Remedy> remedies = registry.remedies(issue.finding(), investigation);
        return remedies.isEmpty() ? otherwise.get() : accept(issue, new Markdown(), remedies);
    }

    private ForgeEvent askModel(Task task, TrackedIssue issue, Investigation investigation) {
        Optional<String> hopeless = Prospects.whyNone(issue.finding(), investigation);
        if (hopeless.isPresent()) {
            return conclude(
                    issue,
                    new Markdown()
                            .paragraph(
                                    REJECTED + " No language model was asked for one, because " + hopeless.get() + "."),
                    List.of(),
                    null);
        }
        ModelVerdict verdict = new ModelVerdict();
        Ending ending = verdict.ask(counsel, task, issue.finding(), investigation);
        if (ending instanceof Ending.Stopped stopped) {
            return reject(issue, stopped, stopped.sentence());
        }
        String judgement = verdict.sentence(((Ending.Done) ending).model());
        return verdict.remedies().isEmpty()
                ? conclude(issue, new Markdown().paragraph(REJECTED).paragraph(judgement), List.of(), judgement)
                : accept(issue, new Markdown().paragraph(judgement), verdict.remedies());
    }

    private ForgeEvent accept(TrackedIssue issue, Markdown comment, List<Remedy> remedies) {
        return conclude(
                issue,
                comment.paragraph("Remedies, the best first:")
                        .bullets(remedies.stream().map(Remedy::description).toList()),
                remedies,
                null);
    }

    private ForgeEvent reject(TrackedIssue issue, Ending.Stopped stopped, @Nullable String note) {
        return conclude(issue, stopped.explainIn(new Markdown().paragraph(REJECTED)), List.of(), note);
    }

    private ForgeEvent conclude(TrackedIssue issue, Markdown comment, List<Remedy> remedies, @Nullable String note) {
        forge.issues().comment(issue.number(), comment.toString());
        forge.issues()
                .label(issue.number(), remedies.isEmpty() ? Issue.Status.REJECTED : Issue.Status.READY_FOR_TESTING);
        return new ForgeEvent.IssueAnalysed(issue.number(), remedies, note);
    }
}
