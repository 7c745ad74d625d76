package dev.pipewright.agents.reasoning;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The account of every call of a model. It outlives the process, so that a restart renews no budget. */
public interface Ledger {
    /**
     * One call, answered or not.
     *
     * @param incident null for a command run from the command line
     * @param time includes the tools that the call before it asked for
     * @param outcome a sentence for the audit trail
     */
    record Call(
            @Nullable String incident,
            AgentRole role,
            String model,
            long tokensIn,
            long tokensOut,
            int toolCalls,
            Duration time,
            String outcome) {
        public boolean wasAnswered() {
            return tokensIn + tokensOut > 0;
        }
    }

    record Spent(long toolCalls, long tokens, Duration time) {
        static Spent by(List<Call> calls) {
            return new Spent(
                    calls.stream().mapToLong(Call::toolCalls).sum(),
                    calls.stream()
                            .mapToLong(call -> call.tokensIn() + call.tokensOut())
                            .sum(),
                    calls.stream().map(Call::time).reduce(Duration.ZERO, Duration::plus));
        }
    }

    void record(Call call);

    /** Oldest first. */
    List<Call> of(String incident);

    long tokensToday();
}
