package dev.pipewright.integrations.model;

import dev.pipewright.integrations.config.Variable;
import java.util.Map;

/** Which models the agents use, where they are, and how much they may spend. */
public enum ModelSetting implements Variable {
    PIPEWRIGHT_MODEL(""),
    PIPEWRIGHT_MODEL_DOCUMENTATION(""),
    PIPEWRIGHT_MODEL_RECOGNITION(""),
    PIPEWRIGHT_MODEL_ANALYSIS(""),
    PIPEWRIGHT_MODEL_TESTING(""),
    PIPEWRIGHT_MODEL_FEEDBACK(""),
    PIPEWRIGHT_MODEL_COMMANDS(""),
    PIPEWRIGHT_MODEL_OPENAI_URL("https://api.openai.com/v1"),
    PIPEWRIGHT_MODEL_OPENAI_KEY(""),
    PIPEWRIGHT_MODEL_ANTHROPIC_URL("https://api.anthropic.com/v1"),
    PIPEWRIGHT_MODEL_ANTHROPIC_KEY(""),
    PIPEWRIGHT_MODEL_OLLAMA_URL("http://localhost:11434"),
    PIPEWRIGHT_MODEL_ATTEMPTS("4"),
    PIPEWRIGHT_MODEL_TOOL_CALLS("60"),
    PIPEWRIGHT_MODEL_TOKENS("400000"),
    PIPEWRIGHT_MODEL_SECONDS("900"),
    PIPEWRIGHT_MODEL_DAILY_TOKENS("4000000"),
    PIPEWRIGHT_MODEL_CONTEXT_TOKENS("8000"),
    PIPEWRIGHT_MODEL_REPLY_TOKENS("4096");

    private final String fallback;

    ModelSetting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }

    /** For a setting that has a default. */
    public int number(Map<String, String> environment) {
        return numberIn(environment, 999_999_999).orElseThrow();
    }
}
