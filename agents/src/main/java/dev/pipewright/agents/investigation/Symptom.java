package dev.pipewright.agents.investigation;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.events.errors.Reading;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.text.RowValues;
import org.jspecify.annotations.Nullable;

/**
 * An error or a failed check that a replay showed.
 *
 * @param check null for an error
 * @param text what was seen, as a sentence
 */
public record Symptom(
        String node,
        Category category,
        @Nullable String column,
        @Nullable CheckResult check,
        String text) {
    static Symptom ofError(String node, String error) {
        Reading reading = ErrorReader.read(error);
        return new Symptom(
                node, reading.category(), reading.column(), null, node + " fails: " + RowValues.markIn(reading.line()));
    }

    static Symptom ofCheck(CheckResult check) {
        return new Symptom(
                check.node(),
                Category.QUALITY_FAILURE,
                check.column(),
                check,
                "%s fails its check %s: %s"
                        .formatted(check.node(), check.name(), RowValues.markIn(Secrets.redact(check.detail()))));
    }

    public boolean isError() {
        return check == null;
    }
}
