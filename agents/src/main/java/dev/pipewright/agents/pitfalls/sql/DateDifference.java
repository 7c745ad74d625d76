package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DATE_DIFF_UNIT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The legacy difference of two dates is the first minus the second, with a fraction. */
final class DateDifference implements Rule {
    private static final List<DateUnit> UNITS = List.of(DateUnit.HOUR, DateUnit.DAY, DateUnit.MINUTE);

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return Stream.of(
                        code.nodes(OPERATION, "/")
                                .filter(division ->
                                        isSeconds(code, division.child(0).bare())
                                                && division.child(1).all().noneMatch(node -> node.is(COLUMN)))
                                .map(division -> divided(code, division)),
                        code.calls(2, 3, "date_diff", "datediff", "timestampdiff")
                                .filter(call -> !isSeconds(code, call))
                                .flatMap(call -> counted(code, call).stream()),
                        code.nodes(OPERATION, "+", "-")
                                .filter(sum -> sum.children().size() == 2)
                                .flatMap(sum -> inDays(code, sum).stream()))
                .flatMap(found -> found);
    }

    /** A template for {@code $1} minus {@code $2}. */
    static String exact(SqlCode code, DateUnit unit) {
        String seconds = code.byEngine(
                "unix_timestamp($1) - unix_timestamp($2)",
                "epoch($1) - epoch($2)",
                "extract(epoch from $1) - extract(epoch from $2)");
        return unit == DateUnit.SECOND ? seconds : "(" + seconds + ") / " + unit.seconds;
    }

    private static boolean isSeconds(SqlCode code, Node value) {
        return value.is(CALL, "epoch", "unix_timestamp", "to_unix_timestamp", "unix_seconds")
                || (value.is(CALL) && value.child(0).text().matches("(?i)'?(epoch|seconds?)'?"))
                || (value.is(CAST) && code.typeOf(value.child(0)) == Type.TIMESTAMP)
                || (value.is(OPERATION, "-")
                        && value.child(0).bare() != value
                        && isSeconds(code, value.child(0).bare()));
    }

    private static Suspect divided(SqlCode code, Node division) {
        List<Change> changes = new ArrayList<>();
        UNITS.forEach(unit -> changes.add(code.pen()
                .rewrite(
                        "Give the difference in " + unit.word() + "s",
                        division.child(1),
                        String.valueOf(unit.seconds))));
        Node difference = division.child(0).bare();
        int last = difference.children().size() - 1;
        if (last > 0 && (difference.is(OPERATION) || last == 2)) {
            Node one = difference.child(last - 1);
            Node other = difference.child(last);
            changes.add(code.pen()
                    .change(
                            "Subtract the dates the other way round",
                            difference,
                            List.of(new Edit(one.span(), other.text()), new Edit(other.span(), one.text()))));
        }
        return code.suspect(
                DATE_DIFF_UNIT,
                division,
                "These seconds may be divided into another unit than the legacy one.",
                changes);
    }

    private static Optional<Suspect> counted(SqlCode code, Node call) {
        boolean twoDates = call.arguments().size() == 2;
        Node later = call.child(twoDates ? 0 : 2);
        Node earlier = call.child(1);
        return (twoDates ? Optional.of(DateUnit.DAY) : DateUnit.of(call.child(0)))
                .filter(unit -> twoDates || !call.child(2).is(STRING))
                .map(unit -> {
                    List<Change> changes = new ArrayList<>();
                    if (unit.seconds > 0) {
                        changes.add(code.pen()
                                .rewrite(
                                        "Keep the fraction of the difference",
                                        call,
                                        exact(code, unit),
                                        later,
                                        earlier));
                        changes.add(code.pen()
                                .rewrite(
                                        "Subtract the other way round, and keep the fraction",
                                        call,
                                        exact(code, unit),
                                        earlier,
                                        later));
                    }
                    changes.add(code.pen()
                            .change(
                                    "Subtract the dates the other way round",
                                    call,
                                    List.of(
                                            new Edit(later.span(), earlier.text()),
                                            new Edit(earlier.span(), later.text()))));
                    if (code.onDuckDb() && !twoDates) {
                        changes.add(code.pen()
                                .change(
                                        "Count complete " + unit.word() + "s",
                                        call,
                                        code.pen().edits(call.head(), "date_sub")));
                    }
                    UNITS.stream()
                            .filter(other -> other != unit)
                            .forEach(other -> changes.add(code.pen()
                                    .rewrite(
                                            "Give the difference in " + other.word() + "s",
                                            call,
                                            exact(code, other),
                                            later,
                                            earlier)));
                    return code.suspect(
                            DATE_DIFF_UNIT,
                            call,
                            "This counts whole units; DATE_DIFF gave its first date minus its second, with a fraction.",
                            changes);
                });
    }

    /** Oracle adds and subtracts days. */
    private static Optional<Suspect> inDays(SqlCode code, Node sum) {
        if (sum.child(0).is(OPERATION) || code.typeOf(sum.child(0)) != Type.TIMESTAMP) {
            return Optional.empty();
        }
        Type other = code.typeOf(sum.child(1));
        if (other.isNumber()) {
            return Optional.of(code.failing(
                    DATE_DIFF_UNIT,
                    sum,
                    "Oracle adds a number to a date as days.",
                    List.of(code.pen()
                            .rewrite(
                                    "Count the number as days", sum.child(1), "@1 * interval '1' day", sum.child(1)))));
        }
        return other.isTime() && !sum.enclosed().parent().is(CALL, "epoch", "extract", "date_part")
                ? Optional.of(code.suspect(
                        DATE_DIFF_UNIT,
                        sum,
                        "This gives an interval, where Oracle gave a number of days.",
                        code.pen()
                                .rewrite(
                                        "Give the difference in days",
                                        sum,
                                        exact(code, DateUnit.DAY),
                                        sum.child(0),
                                        sum.child(1))))
                : Optional.empty();
    }
}
