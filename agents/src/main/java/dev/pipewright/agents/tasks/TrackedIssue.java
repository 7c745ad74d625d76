package dev.pipewright.agents.tasks;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.spellings.ModelConversion;
import java.util.List;

/**
 * A finding, its issue on the forge, and once analysed its remedies, the best first.
 *
 * @param conversions a model's, on which the finding rests; null in incidents stored without any
 */
public record TrackedIssue(
        long number, Finding finding, boolean analysed, List<Remedy> remedies, List<ModelConversion> conversions) {
    public TrackedIssue {
        remedies = List.copyOf(remedies);
        conversions = conversions == null ? List.of() : List.copyOf(conversions);
    }

    /** Found by rules alone. */
    public TrackedIssue(long number, Finding finding, boolean analysed, List<Remedy> remedies) {
        this(number, finding, analysed, remedies, List.of());
    }

    public static TrackedIssue opened(long number, Finding finding) {
        return new TrackedIssue(number, finding, false, List.of());
    }

    public TrackedIssue withRemedies(List<Remedy> found) {
        return new TrackedIssue(number, finding, true, found, conversions);
    }
}
