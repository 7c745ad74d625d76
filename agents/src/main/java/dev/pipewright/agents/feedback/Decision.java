package dev.pipewright.agents.feedback;

import dev.pipewright.agents.knownissues.Finding;
import java.util.List;

/**
 * What people made of an incident.
 *
 * @param base the commit of the default branch on which the findings were made
 * @param reason the person's own words, if they gave any
 * @param conversions what a model proposed for changed columns and the data bore out, as templates
 */
public record Decision(
        String incident, Kind kind, String base, List<Finding> findings, String reason, List<String> conversions) {
    public enum Kind {
        MERGED,
        /** The fix was not wanted. */
        DECLINED,
        /** The findings are no fault. */
        REJECTED,
        /** It was with its owner, and ended without a fix of ours. */
        MENDED
    }

    public Decision {
        findings = List.copyOf(findings);
        conversions = List.copyOf(conversions);
    }
}
