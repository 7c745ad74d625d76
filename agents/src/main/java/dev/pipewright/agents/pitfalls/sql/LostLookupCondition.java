package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.LOOKUP_MULTIPLE_MATCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A table that keeps history has one row for a key only together with its flag or its period, which a converter may drop. */
final class LostLookupCondition implements Rule {
    private static final Pattern FLAG =
            Pattern.compile("(?i)(^|_)(is|current|curr|active|latest|valid|primary|enabled|deleted|flag|flg|ind)(_|$)");
    private static final Pattern START = Pattern.compile("(?i)(^|_)(from|start|starts|begin|since|effective|eff)(_|$)");
    private static final Pattern END =
            Pattern.compile("(?i)(^|_)(to|end|ends|until|thru|through|expiry|expires|expiration|exp)(_|$)");
    private static final int MOST_COLUMNS = 3;

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(JOIN, "inner", "left")
                .filter(join -> join.child(1).exists())
                .flatMap(join -> {
                    Node table = join.child(0);
                    String written = join.child(1).text() + " "
                            + OuterJoinFilter.where(join).text();
                    List<Scope.Field> unused = code.scope().fields(table).stream()
                            .filter(field -> !Naming.mentions(written, field.name()))
                            .toList();
                    List<Change> changes = Stream.concat(
                                    join.clause("on").exists() ? periods(code, table, unused) : Stream.empty(),
                                    flags(code, table, unused))
                            .map(condition -> Pen.guess(Pen.change(
                                    "Look up only where " + condition,
                                    OuterJoinFilter.joiningOn(code, join, condition))))
                            .toList();
                    return changes.isEmpty() || Scope.qualifier(table).isEmpty()
                            ? Stream.empty()
                            : Stream.of(code.suspect(
                                    LOOKUP_MULTIPLE_MATCH,
                                    join,
                                    "This table has a flag or a period that the join does not test.",
                                    changes));
                });
    }

    private static Stream<String> flags(SqlCode code, Node table, List<Scope.Field> fields) {
        Stream<String> set = fields.stream()
                .filter(field -> field.type() == Type.BOOLEAN
                        || FLAG.matcher(field.name()).find())
                .limit(MOST_COLUMNS)
                .flatMap(field -> {
                    boolean negative = field.name().toLowerCase(Locale.ROOT).contains("deleted");
                    List<String> tests = switch (field.type()) {
                        case BOOLEAN -> List.of(negative ? "not $1" : "$1");
                        case INTEGER, DECIMAL -> List.of(negative ? "$1 = 0" : "$1 = 1");
                        case TEXT -> negative ? List.of("$1 = 'N'", "$1 = '0'") : List.of("$1 = 'Y'", "$1 = '1'");
                        default -> List.of();
                    };
                    return tests.stream().map(test -> code.pen().write(test, qualified(code, table, field)));
                });
        return Stream.concat(
                set,
                time(fields, END).map(end -> code.pen().write("$1 is null", qualified(code, table, end))).stream());
    }

    /** With the end included or not, for the times of the tables before it. */
    private static Stream<String> periods(SqlCode code, Node table, List<Scope.Field> fields) {
        Optional<Scope.Field> end = time(fields, END);
        Optional<Scope.Field> start = time(
                fields.stream().filter(field -> !end.equals(Optional.of(field))).toList(), START);
        if (start.isEmpty() || end.isEmpty()) {
            return Stream.empty();
        }
        return Scope.tables(table.within(SELECT).orElseThrow()).stream()
                .takeWhile(other -> other != table)
                .filter(other -> !Scope.qualifier(other).isEmpty())
                .flatMap(other -> code.scope().fields(other).stream()
                        .filter(field -> field.type().isTime())
                        .map(field -> code.pen()
                                .write(
                                        field.type() == Type.TIMESTAMP
                                                        && end.get().type() == Type.DATE
                                                ? "cast($1 as date)"
                                                : "$1",
                                        qualified(code, other, field))))
                .limit(MOST_COLUMNS)
                .flatMap(time -> Stream.of("$1 between $2 and coalesce($3, $1)", "$1 >= $2 and ($1 < $3 or $3 is null)")
                        .map(test -> code.pen()
                                .write(
                                        test,
                                        time,
                                        qualified(code, table, start.get()),
                                        qualified(code, table, end.get()))));
    }

    private static Optional<Scope.Field> time(List<Scope.Field> fields, Pattern name) {
        return fields.stream()
                .filter(field ->
                        field.type().isTime() && name.matcher(field.name()).find())
                .findFirst();
    }

    private static String qualified(SqlCode code, Node table, Scope.Field field) {
        return Scope.qualifier(table) + "." + code.pen().name(field.name());
    }
}
