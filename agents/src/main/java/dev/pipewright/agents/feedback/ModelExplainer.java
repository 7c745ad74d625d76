package dev.pipewright.agents.feedback;

import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.integrations.git.GitRepository;
import java.util.List;
import java.util.Optional;

/** Has the feedback role's model word an entry. Without one, or if it fails, the entry keeps its plain wording. */
public record ModelExplainer(Counsel counsel, GitRepository git) implements Explainer {
    @Override
    public Optional<String> explain(String lesson, String draft) {
        Briefing briefing = new Briefing(git.commits().tree(git.base())).withData("The entry so far", draft);
        return counsel.ask(new Request(
                                AgentRole.FEEDBACK, AgentRole.FEEDBACK.label(), lesson, 1, briefing, List.of(), null))
                        instanceof Ending.Done done
                ? Optional.of(Prose.line(done.text(), 1_000) + " (Worded by the language model " + done.model() + ".)")
                : Optional.empty();
    }
}
