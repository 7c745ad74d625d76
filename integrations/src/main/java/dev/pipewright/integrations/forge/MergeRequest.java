package dev.pipewright.integrations.forge;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/**
 * A proposal on a forge, and what became of it. {@code decidedBy} and {@code reason} are empty until then.
 *
 * @param number as people know it; on a hosted forge it can repeat in another repository
 * @param mergedCommit what the merge made of the default branch, by whatever method; else empty
 */
public record MergeRequest(
        long number, Proposal proposal, State state, String decidedBy, String reason, String mergedCommit) {
    /** One that is not merged. */
    public MergeRequest(long number, Proposal proposal, State state, String decidedBy, String reason) {
        this(number, proposal, state, decidedBy, reason, "");
    }

    public enum State {
        OPEN,
        MERGED,
        DECLINED,
        WITHDRAWN;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * What is offered. The proof in its body is for commit {@code head} on top of commit {@code base}.
     *
     * @param patch a digest of the fix, by which a declined one is recognised
     * @param draft whether the fix is unproven
     */
    public record Proposal(
            String incident,
            String branch,
            String base,
            String head,
            String patch,
            String title,
            String body,
            boolean draft) {}
}
