package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.model.ModelSetting;
import dev.pipewright.integrations.text.Words;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** What models may spend: the first three on one incident, and {@code dailyTokens} on all of them in a UTC day. */
public record Limits(long toolCalls, long tokens, Duration time, long dailyTokens, int attempts, int contextTokens) {
    /** On the low side for English, and about right for SQL. */
    static final int CHARACTERS_PER_TOKEN = 3;

    static Limits from(Map<String, String> environment) {
        return new Limits(
                ModelSetting.PIPEWRIGHT_MODEL_TOOL_CALLS.number(environment),
                ModelSetting.PIPEWRIGHT_MODEL_TOKENS.number(environment),
                Duration.ofSeconds(ModelSetting.PIPEWRIGHT_MODEL_SECONDS.number(environment)),
                ModelSetting.PIPEWRIGHT_MODEL_DAILY_TOKENS.number(environment),
                ModelSetting.PIPEWRIGHT_MODEL_ATTEMPTS.numberIn(environment, 50).orElseThrow(),
                ModelSetting.PIPEWRIGHT_MODEL_CONTEXT_TOKENS
                        .numberIn(environment, 1_000_000)
                        .orElseThrow());
    }

    Limits times(int allowances) {
        return new Limits(
                toolCalls * allowances,
                tokens * allowances,
                time.multipliedBy(allowances),
                dailyTokens,
                attempts,
                contextTokens);
    }

    int contextCharacters() {
        return contextTokens * CHARACTERS_PER_TOKEN;
    }

    /** Why a call with a prompt of this size may not be made. */
    Optional<String> reachedBy(Ledger.Spent spent, long tokensToday, long promptTokens) {
        if (tokensToday + promptTokens > dailyTokens) {
            return reached("daily cap", Words.count(dailyTokens, "token"), ModelSetting.PIPEWRIGHT_MODEL_DAILY_TOKENS);
        }
        if (spent.tokens() + promptTokens > tokens) {
            return reached("limit", Words.count(tokens, "token"), ModelSetting.PIPEWRIGHT_MODEL_TOKENS);
        }
        if (spent.toolCalls() >= toolCalls) {
            return reached("limit", Words.count(toolCalls, "tool call"), ModelSetting.PIPEWRIGHT_MODEL_TOOL_CALLS);
        }
        return spent.time().compareTo(time) >= 0
                ? reached("limit", Words.count(time.toSeconds(), "second"), ModelSetting.PIPEWRIGHT_MODEL_SECONDS)
                : Optional.empty();
    }

    private static Optional<String> reached(String kind, String amount, ModelSetting setting) {
        return Optional.of("the %s of %s is reached (%s)".formatted(kind, amount, setting));
    }
}
