package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A number too large for its column rejects one row, where Spark fails or writes NULL. */
final class Overflow implements Rule {
    private static final String REJECT = "Reject the rows whose number does not fit";

    @Override
    public Stream<Suspect> find(Code code) {
        Stream<Suspect> casts = code.methods("cast", "astype", "try_cast")
                .filter(cast -> code.values()
                                .castTo(cast)
                                .matches("(decimal|numeric)\\s*\\((precision=)?\\s*([1-9]|1[0-8])\\b.*")
                        && code.function(Code.receiver(cast), "lit").isEmpty())
                .filter(cast -> !cast.arguments().isEmpty()
                        && !code.values().namesOf(cast).isEmpty())
                .flatMap(cast -> suspect(code, cast).stream());
        return Stream.concat(casts, code.frames().written().flatMap(frame -> unchecked(code, frame)));
    }

    /** The target's type is narrow, and the script never casts to it. */
    private static Stream<Suspect> unchecked(Code code, Expression frame) {
        Stream<Column> ports = code.script()
                .transformations()
                .filter(target -> target.type().equals("target"))
                .flatMap(target -> target.ports().stream())
                .map(port -> new Column(port.name(), port.type()));
        String text = code.script().text().replace("Type", "").replace(" ", "").toLowerCase(Locale.ROOT);
        return Stream.concat(ports, code.script().expectedColumns().stream())
                .map(column -> new Column(
                        column.name().toLowerCase(Locale.ROOT),
                        column.type()
                                .toLowerCase(Locale.ROOT)
                                .replace("number", "decimal")
                                .replace(" ", "")))
                .filter(column -> column.type().matches("decimal\\(([1-9]|1[0-2]),\\d+\\)")
                        && !text.contains(column.type())
                        && code.columns().has(frame, column.name()))
                .distinct()
                .map(column -> MigrationIssue.DECIMAL_OVERFLOW.at(
                        frame.span(),
                        "The legacy target rejects a row whose " + column.name() + " does not fit " + column.type()
                                + ".",
                        Set.of(),
                        List.of(code.pen()
                                .change(
                                        REJECT,
                                        code.pen()
                                                .after(
                                                        frame,
                                                        ".filter(@col(%q).isNull() | @col(%q).try_cast(%q).isNotNull())",
                                                        column.name(),
                                                        column.name(),
                                                        column.type())))));
    }

    private static Optional<Suspect> suspect(Code code, Call cast) {
        Pen pen = code.pen();
        Expression value = Code.receiver(cast);
        String fits = pen.write(
                "%s.isNull() | %s.try_cast(%s).isNotNull()",
                value, value, cast.arguments().get(0).value());
        if (code.script().text().contains(fits) || isDiverted(code, cast)) {
            return Optional.empty();
        }
        Edit trying = new Edit(cast.nameSpan(), "try_cast");

        List<Change> changes = new ArrayList<>();
        Optional<Call> step = code.within(cast, "select", "withColumn", "withColumns", "agg");
        if (step.isPresent()
                && !step.get().name().equals("agg")
                && value.walk().noneMatch(part -> code.isMethod(part, "over"))) {
            changes.add(pen.change(REJECT, pen.stepsBefore(step.get(), ".filter(" + fits + ")"), trying));
        } else if (step.isPresent() && !cast.name().equals("try_cast")) {
            changes.add(pen.guess(
                    REJECT,
                    trying,
                    pen.stepsAfter(
                            step.get(),
                            pen.write(
                                    ".dropna(subset=[%s])",
                                    pen.quotedList(List.copyOf(code.values().namesOf(cast)))))));
        }
        if (!cast.name().equals("try_cast")) {
            changes.add(pen.guess("Write NULL for a number that does not fit", trying));
        }
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.DECIMAL_OVERFLOW.at(
                        cast.span(),
                        "The legacy target rejects a row whose number does not fit, where Spark fails or writes NULL.",
                        Set.of(),
                        changes));
    }

    private static boolean isDiverted(Code code, Call cast) {
        Set<String> names = code.values().namesOf(cast);
        return cast.name().equals("try_cast")
                && code.methods("dropna")
                        .flatMap(step -> step.arguments().stream())
                        .anyMatch(subset ->
                                names.stream().anyMatch(name -> Naming.mentions(code.source(subset.value()), name)));
    }
}
