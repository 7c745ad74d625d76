package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import org.jspecify.annotations.Nullable;

/** Amends one script's result with what only the whole migration knows. */
final class Validations {
    private Validations() {}

    /** Only a script that stays fixed keeps its fix. */
    static Validation restated(Validation old, Status status, String summary, String nextStep) {
        return copy(old, status, summary, nextStep, status == Status.FIXED ? old.fix() : null, old.stamp());
    }

    static Validation summarised(Validation old, String summary) {
        return restated(old, old.status(), summary, old.nextStep());
    }

    /** {@code onModel} marks a person's fix that was built on a model's. */
    static Validation forReview(Validation old, boolean onModel) {
        Validation.Fix fix = old.fix();
        return fix == null
                ? old
                : copy(
                        old,
                        old.status(),
                        old.summary(),
                        old.nextStep(),
                        new Validation.Fix(
                                fix.text(),
                                fix.diff(),
                                fix.changes(),
                                true,
                                fix.byModel() || onModel,
                                fix.page(),
                                fix.parts()),
                        old.stamp());
    }

    static Validation stamped(Validation old, Validation.Stamp stamp) {
        return copy(old, old.status(), old.summary(), old.nextStep(), old.fix(), stamp);
    }

    private static Validation copy(
            Validation old,
            Status status,
            String summary,
            String nextStep,
            Validation.@Nullable Fix fix,
            Validation.@Nullable Stamp stamp) {
        return new Validation(
                status,
                summary,
                old.findings(),
                old.attempts(),
                old.trials(),
                old.before(),
                old.after(),
                old.notes(),
                nextStep,
                fix,
                stamp);
    }
}
