package dev.pipewright.agents.migration;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.Locale;

/**
 * A suspect place in a script as people see it, and what became of it.
 *
 * @param type the component's
 * @param code the line, counted from 1 in the script as it was
 * @param remedy the change that was made, else the likeliest one; empty where there is none
 */
public record Lead(
        String component,
        String type,
        @JsonProperty("known_issue") String knownIssue,
        Suspect.Kind category,
        int line,
        String code,
        String why,
        String remedy,
        Verdict verdict) {
    /** The weightiest first. */
    public enum Verdict {
        /** Its change is part of the proven fix. */
        FIXED,
        /** Its change brought an escalated script closer to the legacy output. */
        HELPED,
        /** It may be why an escalated script differs. */
        OPEN,
        /** An optimization, which changes nothing. */
        ADVICE,
        /** It makes no difference on this data. */
        CLEARED;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
