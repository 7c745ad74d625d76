package dev.pipewright.agents.reasoning;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Holds one conversation to the limits, and writes each of its calls into the ledger. */
final class Meter {
    private final Ledger ledger;
    private final Limits limits;
    private final Request request;
    private final List<Ledger.Call> own = new ArrayList<>();
    private Instant lastRecorded = Instant.now();

    Meter(Ledger ledger, Limits limits, Request request) {
        this.ledger = ledger;
        this.limits = limits;
        this.request = request;
    }

    Optional<String> limitReached(long promptTokens) {
        return limits.reachedBy(spent(), ledger.tokensToday(), promptTokens);
    }

    Duration timeLeft() {
        return limits.time().minus(spent().time());
    }

    int toolCallsLeft() {
        return (int) Math.max(0, Math.min(Integer.MAX_VALUE, limits.toolCalls() - spent().toolCalls()));
    }

    void record(String model, long tokensIn, long tokensOut, int toolCalls, String outcome) {
        Instant now = Instant.now();
        Ledger.Call call = new Ledger.Call(
                request.incident(),
                request.role(),
                model,
                tokensIn,
                tokensOut,
                toolCalls,
                Duration.between(lastRecorded, now),
                outcome);
        lastRecorded = now;
        own.add(call);
        ledger.record(call);
    }

    /** A command and feedback have a budget each, so that neither is starved by the repair before it, nor starves it. */
    private Ledger.Spent spent() {
        String incident = request.incident();
        Ledger.Spent recorded = Ledger.Spent.by(
                incident == null || !isRepair(request.role())
                        ? own
                        : ledger.of(incident).stream()
                                .filter(call -> isRepair(call.role()))
                                .toList());
        return new Ledger.Spent(
                recorded.toolCalls(),
                recorded.tokens(),
                recorded.time().plus(Duration.between(lastRecorded, Instant.now())));
    }

    private static boolean isRepair(AgentRole role) {
        return role != AgentRole.COMMANDS && role != AgentRole.FEEDBACK;
    }
}
