package dev.pipewright.integrations.mcp;

import dev.pipewright.events.errors.Secrets;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One server as the operator configured it.
 *
 * @param allowed the names of its tools that each role may call; roles are in lower case
 * @param hidden the values that were taken from our environment
 */
record ServerEntry(
        String name, Endpoint endpoint, Duration timeout, Map<String, List<String>> allowed, List<String> hidden) {
    List<String> allowedTo(String role) {
        return allowed.getOrDefault(role.toLowerCase(Locale.ROOT), List.of());
    }

    /** A server may repeat its credentials, in an error above all. */
    String redact(String text) {
        String redacted = text;
        for (String value : hidden) {
            redacted = redacted.replace(value, "[redacted]");
        }
        return Secrets.redact(redacted);
    }

    @Override
    public String toString() {
        return name;
    }
}
