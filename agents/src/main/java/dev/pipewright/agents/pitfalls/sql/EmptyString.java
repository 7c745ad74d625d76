package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.EMPTY_STRING;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.DEFINITION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.PARENTHESES;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SORT_KEY;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STAR;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** In Oracle '' is NULL, be it stored or what a function left. */
final class EmptyString implements Rule {
    private static final String AS_NULL = "Read an empty string as NULL";
    private static final String WHY = "Oracle reads '' as NULL, and here it stays a value.";
    private static final Set<String> NEVER_EMPTY = Set.of("""
            strftime to_char date_format from_unixtime lpad rpad md5 chr monthname dayname""".split("\\s+"));

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return Stream.of(
                        code.nodes(OPERATION, "=", "==", "<>", "!=")
                                .filter(test -> isEmpty(test.child(0)) != isEmpty(test.child(1)))
                                .map(test -> compared(code, test)),
                        code.calls(2, Integer.MAX_VALUE, "coalesce", "nvl", "ifnull", "concat_ws")
                                .flatMap(call -> defaulted(code, call).stream()),
                        code.nodes()
                                .filter(value ->
                                        !value.is(PARENTHESES) && matters(code, value) && mayBeEmpty(code, value))
                                .map(value -> used(code, value)),
                        code.nodes(STAR).filter(star -> star.parent().is(ITEM)).flatMap(star -> starred(code, star)))
                .flatMap(found -> found);
    }

    static boolean isEmpty(Node value) {
        return value.bare().is(STRING) && value.bare().label().isEmpty();
    }

    /** Whether NULL would be treated otherwise in this place. */
    private static boolean matters(SqlCode code, Node value) {
        Node user = value.enclosed().parent();
        boolean first = user.child(0) == value.enclosed();
        if (user.is(ITEM)) {
            return code.expectedType(value) == Type.TEXT || code.typeOf(value) == Type.TEXT;
        }
        if (user.is(OPERATION, "=")) {
            return first
                    && user.children().stream()
                            .allMatch(side -> code.scope().tablesIn(side).size() == 1)
                    && code.scope().tablesIn(user).size() == 2;
        }
        if (user.is(OPERATION, "<>", "!=", "not in", "not like", "<", "<=", "is null", "is not null")) {
            return first && !isEmpty(user.child(1));
        }
        return (first
                        && user.is(
                                CALL,
                                "count",
                                "min",
                                "length",
                                "len",
                                "char_length",
                                "string_agg",
                                "listagg",
                                "nvl2",
                                "lpad",
                                "rpad"))
                || user.is(CLAUSE, "group by", "partition by")
                || (user.is(SORT_KEY) && !user.parent().parent().is(SELECT));
    }

    private static boolean mayBeEmpty(SqlCode code, Node written) {
        Node value = written.bare();
        if (!code.typeOf(value).mayBeText() || value.is(CONSTANT) || value.is(COLUMN, "all")) {
            return false;
        }
        List<Node> outcomes = Typing.outcomes(value);
        if (value.is(CALL, "coalesce", "nvl", "ifnull")) {
            return mayBeEmpty(code, value.child(outcomes.size() - 1));
        }
        if (!outcomes.isEmpty()) {
            return outcomes.stream().anyMatch(outcome -> mayBeEmpty(code, outcome));
        }
        return switch (value.kind()) {
            case STRING -> isEmpty(value);
            case COLUMN ->
                code.scope()
                        .itemBehind(value)
                        .filter(item -> isGuard(item.child(0)))
                        .isEmpty();
            case CAST -> mayBeEmpty(code, value.child(0));
            case OPERATION ->
                value.name().equals("||") && value.chain("||").stream().allMatch(part -> mayBeEmpty(code, part));
            case CALL ->
                value.is(CALL, "concat")
                        ? value.arguments().stream().allMatch(part -> mayBeEmpty(code, part))
                        : code.typeOf(value) == Type.TEXT && !isGuard(value) && !NEVER_EMPTY.contains(value.name());
            default -> false;
        };
    }

    private static boolean isGuard(Node value) {
        return value.is(CALL, "nullif") && isEmpty(value.child(1));
    }

    private static Suspect used(SqlCode code, Node value) {
        if (isEmpty(value)) {
            return code.suspect(
                    EMPTY_STRING,
                    value,
                    WHY,
                    code.pen().rewrite(AS_NULL, value, "cast(null as " + code.textType() + ")"));
        }
        boolean defaultsToEmpty =
                value.is(CALL, "coalesce", "nvl", "ifnull") && value.arguments().size() == 2 && isEmpty(value.child(1));
        Node text = defaultsToEmpty ? value.child(0) : value;
        List<Change> changes = new ArrayList<>(List.of(code.pen().rewrite(AS_NULL, value, "nullif($1, '')", text)));
        if (!text.is(CALL, "trim")) {
            changes.add(
                    code.pen().rewrite("Trim, and read what is blank as NULL", value, "nullif(trim($1), '')", text));
        }
        return code.suspect(EMPTY_STRING, value, WHY, changes);
    }

    private static Optional<Suspect> defaulted(SqlCode code, Node call) {
        List<Node> arguments = call.arguments();
        boolean separated = call.is(CALL, "concat_ws");
        List<Node> tested = arguments.subList(separated ? 1 : 0, arguments.size() - (separated ? 0 : 1)).stream()
                .filter(part -> mayBeEmpty(code, part))
                .toList();
        if (tested.isEmpty() || !code.typeOf(call).mayBeText() || isEmpty(arguments.get(separated ? 0 : 1))) {
            return Optional.empty();
        }
        BiFunction<List<Node>, String, List<Edit>> guarding = (parts, template) -> parts.stream()
                .flatMap(part -> code.pen().replacing(part, template, part).stream())
                .toList();
        List<Change> changes =
                new ArrayList<>(List.of(code.pen().change(AS_NULL, call, guarding.apply(tested, "nullif($1, '')"))));
        if (tested.stream().noneMatch(part -> part.is(CALL, "trim"))) {
            changes.add(code.pen()
                    .change(
                            "Trim, and read what is blank as NULL",
                            call,
                            guarding.apply(tested, "nullif(trim($1), '')")));
        }
        tested.forEach(part ->
                changes.add(code.pen().change(AS_NULL, call, guarding.apply(List.of(part), "nullif($1, '')"))));
        return Optional.of(code.suspect(EMPTY_STRING, call, WHY, changes));
    }

    private static Suspect compared(SqlCode code, Node test) {
        Node text = isEmpty(test.child(0)) ? test.child(1) : test.child(0);
        String isNull = test.is(OPERATION, "=", "==") ? " is null" : " is not null";
        return code.suspect(
                EMPTY_STRING,
                test,
                "In Oracle nothing equals '' or differs from it, since it is NULL.",
                code.pen().rewrite("Test for NULL and the empty string alike", test, "nullif($1, '')" + isNull, text),
                code.pen().rewrite("Test for NULL in place of the empty string", test, "@1" + isNull, text),
                Pen.guess(code.pen()
                        .rewrite("Never match the empty string, as in Oracle", test, "cast(null as boolean)")));
    }

    /** Of an input only: the items of a subquery are suspects of their own. */
    private static Stream<Suspect> starred(SqlCode code, Node star) {
        List<Node> tables = code.scope().tablesOf(star);
        if (tables.size() != 1 || code.scope().definition(tables.get(0)).isPresent()) {
            return Stream.empty();
        }
        Pen pen = code.pen();
        String prefix = star.headText().substring(0, star.headText().length() - 1);
        String modifiers = star.text().substring(star.headText().length());
        List<Scope.Field> fields = code.scope().expand(star);
        return fields.stream()
                .filter(field -> field.type() == Type.TEXT && !Naming.mentions(modifiers, field.name()))
                .map(field -> {
                    String guarded = pen.write("nullif($1$2, '') as $2", prefix, pen.name(field.name()));
                    Edit edit = !code.onDuckDb()
                            ? new Edit(
                                    star.span(),
                                    fields.stream()
                                            .map(each -> each.equals(field) ? guarded : prefix + pen.name(each.name()))
                                            .collect(joining(", ")))
                            : Naming.mentions(modifiers, "replace")
                                    ? pen.insert(star.span().end() - 1, ", $1", guarded)
                                    : pen.insert(star.span().end(), " replace ($1)", guarded);
                    return EMPTY_STRING.at(
                            star.span(),
                            "Oracle reads '' as NULL, and " + field.name() + " keeps it.",
                            star.ancestors().anyMatch(node -> node.is(TABLE) || node.is(DEFINITION))
                                    ? Set.of()
                                    : Set.of(field.name().toLowerCase(Locale.ROOT)),
                            List.of(Pen.change(AS_NULL + " in " + field.name(), List.of(edit))));
                });
    }
}
