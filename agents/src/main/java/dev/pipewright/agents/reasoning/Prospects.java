package dev.pipewright.agents.reasoning;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.events.Category;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/** Whether a model's fix could be proven at all. Where it could not, asking would only cost tokens and invite a guess. */
public final class Prospects {
    private static final Set<Category> OUTSIDE_THE_CODE =
            EnumSet.of(Category.PERMISSION, Category.TRANSIENT, Category.RESOURCE, Category.MISSING_INPUT);

    private Prospects() {}

    /** Completes "because …". */
    public static Optional<String> whyNone(Finding finding, Investigation investigation) {
        if (finding.knownIssue().equals(Unexplained.NOT_REPRODUCED)) {
            return Optional.of("no replay shows the fault, so no fix could be proven");
        }
        if (investigation.sources().stream().anyMatch(SourceDrift::isDamaged)) {
            return Optional.of("no change of code can supply what a source has lost");
        }
        return OUTSIDE_THE_CODE.contains(finding.category())
                ? Optional.of("the fault is not in the code")
                : Optional.empty();
    }

    /** Why code that a model touched could not be replayed. */
    public static Optional<String> whyNotRunnable(Investigation investigation) {
        return investigation.bench().pipeline().whyUntrustedCannotRun().map(why -> "its code could not be run. " + why);
    }
}
