package dev.pipewright.orchestrator.telemetry;

import dev.pipewright.events.errors.Secrets;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Removes the secrets that have a known shape, and the values of variables that are named like one. */
public final class Redaction {
    private static final String SECRET_NAME = "(?i).*(TOKEN|SECRET|PASSWORD|KEY|WEBHOOK_URL|JAAS_CONFIG|HEADERS)";

    /** Hiding a shorter value would garble ordinary words. */
    private static final int SHORTEST = 6;

    private final List<String> values;

    public Redaction(Map<String, String> environment) {
        values = environment.entrySet().stream()
                .flatMap(variable -> secretsIn(variable.getKey(), variable.getValue()))
                .map(String::strip)
                .filter(value -> value.length() >= SHORTEST)
                .sorted(Comparator.comparing(String::length).reversed())
                .toList();
    }

    private static Stream<String> secretsIn(String name, String value) {
        if (name.equals("PIPEWRIGHT_PEOPLE") || name.matches("OTEL_.*HEADERS")) {
            return Stream.of(value.split("[,\\r\\n]", -1)).map(item -> item.replaceFirst("^[^:=]*(=|:[^:]*:)", ""));
        }
        return name.matches(SECRET_NAME) ? Stream.of(value) : Stream.empty();
    }

    public String apply(String text) {
        String hidden = text;
        for (String value : values) {
            hidden = hidden.replace(value, "[redacted]");
        }
        return Secrets.redact(hidden);
    }
}
