package dev.pipewright.integrations.sandbox;

import dev.pipewright.integrations.config.Variable;

/** Where untrusted code runs. */
public enum SandboxSetting implements Variable {
    PIPEWRIGHT_SANDBOX_COMMAND(""),
    PIPEWRIGHT_SANDBOX_MEMORY_MB("4096"),
    PIPEWRIGHT_SANDBOX_READABLE(""),
    PIPEWRIGHT_ALLOW_UNSANDBOXED("false");

    private final String fallback;

    SandboxSetting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }
}
