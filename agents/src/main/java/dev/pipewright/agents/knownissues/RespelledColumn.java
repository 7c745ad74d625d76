package dev.pipewright.agents.knownissues;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.ColumnReading;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.sql.Dialect;
import java.util.List;

/** A source's column holds the same facts written another way. There is one of these for each {@link Respelling}. */
record RespelledColumn(String id) implements KnownIssue {
    @Override
    public List<Finding> recognise(Investigation investigation) {
        return ChangedColumn.all(investigation)
                .flatMap(column -> column.drift().repair().filter(this::endsWithOurs).stream()
                        .map(reading -> finding(column, reading)))
                .toList();
    }

    private boolean endsWithOurs(ColumnReading reading) {
        return !reading.isPlain()
                && reading.steps().get(reading.steps().size() - 1).knownIssue().equals(id);
    }

    private Finding finding(ChangedColumn column, ColumnReading reading) {
        String renamed = reading.isRenamed() ? "is called " + reading.from().name() + " and " : "";
        String changes = reading.steps().stream().map(Conversion::change).collect(joining(" and "));
        boolean retyped = !reading.before().type().equals(reading.from().type());
        return column.finding(
                id,
                reading.isRenamed()
                        ? Category.MISSING_COLUMN
                        : column.categoryOr(retyped ? Category.TYPE_MISMATCH : Category.BAD_VALUE),
                column.fullName() + (" now " + renamed + changes).replaceFirst("^ now is ", " is now ") + ".",
                "Ask upstream whether the new form is meant, and convert it where the source is read.");
    }

    @Override
    public List<Remedy> remedies(Finding finding, Investigation investigation) {
        Dialect dialect =
                investigation.bench().pipeline().dialect(investigation.bench().code());
        return ChangedColumn.of(finding, investigation)
                .flatMap(column -> column.drift().repair().stream())
                .map(reading -> new Remedy(
                        "Convert %s.%s back to its old form"
                                .formatted(finding.subject(), reading.from().name()),
                        new Remedy.ReadColumn(
                                finding.subject(),
                                finding.about(),
                                reading.from().name(),
                                reading.expression(dialect, Conversion.VALUE)),
                        !reading.isRenamed()))
                .toList();
    }
}
