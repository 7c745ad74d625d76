package dev.pipewright.orchestrator.slack;

import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.Optional;

/** Where an incident stands, as far as its message tells apart. */
enum Standing {
    PROVEN("✅", "Proven fix for"),
    DRAFT("⚠️", "Unproven draft for"),
    ESCALATED("🚨", "Needs a person:"),
    RUN_AGAIN("🔁", "Run again:"),
    KEPT_BACK("📥", "Kept back by the limits of"),
    PROVING_AGAIN("⏳", "Proving again:"),
    INVESTIGATING("🔎", "Investigating again:"),
    MERGED("✔️", "Merged: the fix for"),
    DECLINED("✖️", "Declined: the fix for"),
    CLOSED("✔️", "Closed:"),
    ABSORBED("↪️", "Part of another incident:");

    private final String sign;
    private final String words;

    Standing(String sign, String words) {
        this.sign = sign;
        this.words = words;
    }

    static Standing of(Incident incident) {
        Optional<Incident.Result> result = Optional.ofNullable(incident.result());
        return switch (incident.stage()) {
            case IN_REVIEW -> result.filter(one -> "proven".equals(one.proof())).isPresent() ? PROVEN : DRAFT;
            case WITH_OWNER ->
                result.filter(one -> one.outcome() == Outcome.RETRY).isPresent() ? RUN_AGAIN : ESCALATED;
            case OVERFLOW -> KEPT_BACK;
            case PROVING_AGAIN -> PROVING_AGAIN;
            case MERGED -> MERGED;
            case DECLINED -> DECLINED;
            case RESOLVED -> CLOSED;
            case ABSORBED -> ABSORBED;
            default -> INVESTIGATING;
        };
    }

    String title(String subject) {
        return sign + " " + words + " " + subject;
    }

    boolean offersAFix() {
        return this == PROVEN || this == DRAFT;
    }

    boolean asksForSomething() {
        return offersAFix() || this == ESCALATED || this == RUN_AGAIN || this == KEPT_BACK;
    }
}
