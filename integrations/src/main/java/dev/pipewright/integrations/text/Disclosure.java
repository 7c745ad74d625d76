package dev.pipewright.integrations.text;

import dev.pipewright.events.errors.Secrets;

/** How much of its data a project lets out: to a hosted forge, Slack, a model, an MCP client or a notification. */
public enum Disclosure {
    MASKED,
    SHOWN;

    /** Any text that leaves the service goes through here. Secrets never leave. */
    public String apply(String text) {
        return Secrets.redact(this == MASKED ? RowValues.mask(text) : text);
    }
}
