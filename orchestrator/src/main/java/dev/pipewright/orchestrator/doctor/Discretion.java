package dev.pipewright.orchestrator.doctor;

import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.checkup.Checkup;
import java.util.Map;

/** Keeps secrets out of the report: those that have a known shape, and the values of variables that are named like one. */
record Discretion(Map<String, String> environment) {
    private static final String SECRET_NAME = "(?i).*(TOKEN|SECRET|PASSWORD|KEY|WEBHOOK_URL|JAAS_CONFIG)";
    /** Hiding a shorter value would garble ordinary words. */
    private static final int SHORTEST = 6;

    Checkup apply(Checkup checkup) {
        return new Checkup(
                hide(checkup.subject()),
                checkup.state(),
                hide(checkup.detail()),
                hide(checkup.remedy()),
                checkup.outside());
    }

    private String hide(String text) {
        String hidden = text;
        for (Map.Entry<String, String> variable : environment.entrySet()) {
            String value = variable.getValue().strip();
            if (variable.getKey().matches(SECRET_NAME) && value.length() >= SHORTEST) {
                hidden = hidden.replace(value, "[redacted]");
            }
        }
        return Secrets.redact(hidden);
    }
}
