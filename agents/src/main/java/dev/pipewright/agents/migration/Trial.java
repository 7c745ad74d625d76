package dev.pipewright.agents.migration;

import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.scripts.ScriptResult;
import java.util.Objects;

/**
 * What one text gave when it was run and compared.
 *
 * @param result its files last only for a trial that came closer than those before it
 * @param matches by the diff, in both directions
 */
record Trial(String text, ScriptResult result, Distance distance, boolean matches) {
    boolean ran() {
        return result.error() == null;
    }

    /** Empty when it ran. */
    String error() {
        return Objects.requireNonNullElse(result.error(), "");
    }

    /** The line of the error that says what is wrong. */
    String headline() {
        return error().strip().lines().findFirst().orElse("");
    }

    boolean isCloserThan(Trial other) {
        return !other.matches && (matches || (ran() && (!other.ran() || distance.cost() < other.distance.cost())));
    }

    boolean givesTheSameAs(Trial other) {
        return ran() && other.ran() && distance.fingerprint().equals(other.distance.fingerprint());
    }
}
