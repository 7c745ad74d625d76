package dev.pipewright.orchestrator.doctor;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.orchestrator.telemetry.Redaction;
import java.util.Map;

/** Keeps secrets out of the report. */
record Discretion(Map<String, String> environment) {
    Checkup apply(Checkup checkup) {
        Redaction secrets = new Redaction(environment);
        return new Checkup(
                secrets.apply(checkup.subject()),
                checkup.state(),
                secrets.apply(checkup.detail()),
                secrets.apply(checkup.remedy()),
                checkup.outside());
    }
}
