package dev.pipewright.integrations.model;

import java.util.Optional;

/** The ways of asking an OpenAI-compatible endpoint, oldest first. Only a refusal tells which one a model needs. */
enum OpenAiStyle {
    /** Many compatible servers know nothing else. */
    MAX_TOKENS,
    /** Reasoning models refuse {@code max_tokens}. */
    MAX_COMPLETION_TOKENS,
    /** The newest take tools only through the Responses API. */
    RESPONSES;

    /** The later style that this answer asks for, if it does. */
    Optional<OpenAiStyle> after(String refusal) {
        OpenAiStyle wanted = refusal.contains("v1/responses")
                ? RESPONSES
                : refusal.contains("max_completion_tokens") ? MAX_COMPLETION_TOKENS : this;
        return Optional.of(wanted).filter(style -> style.compareTo(this) > 0);
    }
}
