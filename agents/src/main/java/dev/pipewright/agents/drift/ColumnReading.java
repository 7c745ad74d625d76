package dev.pipewright.agents.drift;

import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.agents.spellings.Family;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.sql.Dialect;
import java.util.List;

/** A way to get a column as it was from a column of today: as it is, or through conversions. */
public record ColumnReading(Column before, Column from, List<Conversion> steps) {
    public ColumnReading {
        steps = List.copyOf(steps);
    }

    public boolean isRenamed() {
        return !before.name().equalsIgnoreCase(from.name());
    }

    public boolean isPlain() {
        return steps.isEmpty();
    }

    boolean isUntouched() {
        return isPlain() && !isRenamed();
    }

    boolean hasStep(String knownIssue) {
        return steps.stream().anyMatch(step -> step.knownIssue().equals(knownIssue));
    }

    boolean isCosmetic() {
        return !isPlain() && steps.stream().allMatch(Conversion::cosmetic);
    }

    public String expression(Dialect dialect, String value) {
        String expression = value;
        for (Conversion step : steps) {
            expression = step.sql(dialect, expression);
        }
        return expression;
    }

    /** The value on today's row {@code t}. */
    String today() {
        return expression(Dialect.DUCKDB, raw());
    }

    /** Today's value before any conversion. */
    String raw() {
        return "t." + Sql.identifier(from.name());
    }

    /** The value on the last good row {@code g}. */
    String good() {
        return "g." + Sql.identifier(before.name());
    }

    /** Whether rows {@code g} and {@code t} agree; never null. */
    String agrees() {
        String same = "(" + good() + " is not distinct from " + today() + ")";
        return Family.of(before) == Family.FLOAT
                ? "(%s or coalesce(abs(%s - %s) <= 1e-12 * abs(%s), false))".formatted(same, good(), today(), good())
                : same;
    }
}
