package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Suspect;
import java.util.List;
import java.util.stream.Stream;

/**
 * A component in which recognition found something: one issue.
 *
 * @param name unique in its script
 * @param leads in the order of the text; never empty
 */
public record SuspectComponent(String name, String type, List<Lead> leads) {
    /** Whether the error or the difference can come from the component. */
    public record Analysis(boolean valid, String reason) {}

    public SuspectComponent {
        leads = List.copyOf(leads);
    }

    public List<String> knownIssues() {
        return leads.stream().map(Lead::knownIssue).distinct().toList();
    }

    /** Syntax before complex logic, that before simple logic, and optimization last. */
    public Suspect.Kind category() {
        return Stream.of(Suspect.Kind.SYNTAX, Suspect.Kind.COMPLEX_LOGIC, Suspect.Kind.SIMPLE_LOGIC)
                .filter(kind -> leads.stream().anyMatch(lead -> lead.category() == kind))
                .findFirst()
                .orElse(Suspect.Kind.OPTIMIZATION);
    }
}
