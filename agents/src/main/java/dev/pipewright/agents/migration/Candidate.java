package dev.pipewright.agents.migration;

import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A variant, and what it gave. */
record Candidate(Variant variant, Trial trial) {
    List<Option> applied() {
        return variant.applied();
    }

    /** The same for the same rows, and for the same error at the same place. */
    String signature() {
        if (trial.ran()) {
            return trial.distance().fingerprint();
        }
        int offset = Pattern.compile("\\r\\n?|\\n")
                .matcher(trial.text())
                .results()
                .limit(Math.max(0, trial.line() - 1))
                .mapToInt(MatchResult::end)
                .max()
                .orElse(0);
        return variant.origin(new Span(offset, offset)).start() + " "
                + trial.headline().replaceAll("(?i)(line|pos|#) ?\\d+", "");
    }
}
