package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Subscript;
import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A call of {@code join}. {@code how} is {@code inner}, {@code left}, {@code right}, {@code full} or another of Spark's types. */
record Join(Code code, Call call, Expression right, Expression on, String how) {
    private static final Pattern LOOKUP = Pattern.compile("(?i)lkp|lookup");

    static Stream<Join> all(Code code) {
        return code.methods("join")
                .flatMap(call -> call
                        .argument(0, "other")
                        .flatMap(right ->
                                call.argument(1, "on").map(on -> new Join(code, call, right, on, how(code, call))))
                        .filter(join -> !code.source(join.left()).endsWith("path"))
                        .stream());
    }

    private static String how(Code code, Call call) {
        String how = call.argument(2, "how")
                .map(given -> code.python().string(given).orElse("unknown"))
                .orElse("inner")
                .toLowerCase(Locale.ROOT);
        return how.equals("outer") ? "full" : how.replaceAll("_|outer", "");
    }

    Expression left() {
        return Code.receiver(call);
    }

    Span span() {
        return Code.step(call);
    }

    /** By its marker or its name. */
    boolean isLookup() {
        String type = code.legacy().typeAt(call);
        return type.equals("lookup")
                || (!type.equals("joiner")
                        && LOOKUP.matcher(code.source(right)
                                        + code.python().statementOf(call).target())
                                .find());
    }

    boolean mayBeLookup() {
        return (how.equals("left") || how.equals("inner"))
                && (isLookup()
                        || !Set.of("joiner", "source").contains(code.legacy().typeAt(call)));
    }

    /** The names in {@code on="id"} or {@code on=["a", "b"]}; none for a condition. */
    List<String> sharedKeys() {
        List<Expression> items = code.items(on);
        List<String> names = items.stream()
                .flatMap(item -> code.python().string(item).stream())
                .toList();
        return names.size() == items.size() ? names : List.of();
    }

    List<Expression> conditions() {
        return sharedKeys().isEmpty()
                ? code.items(on).stream()
                        .flatMap(item -> code.operands(item, "&").stream())
                        .toList()
                : List.of();
    }

    /** The right side's keys, if equal keys are all that it joins on. */
    List<String> rightKeys() {
        List<String> keys = conditions().stream()
                .flatMap(condition -> rightKey(code.python().resolve(condition)).stream())
                .toList();
        return conditions().isEmpty()
                ? sharedKeys()
                : keys.size() == conditions().size() ? keys : List.of();
    }

    private Optional<String> rightKey(Expression condition) {
        List<Expression> sides =
                condition instanceof Binary equal && equal.operator().equals("==")
                        ? equal.parts()
                        : code.isMethod(condition, "eqNullSafe")
                                ? Stream.concat(
                                                Stream.of(Code.receiver((Call) condition)),
                                                ((Call) condition).positional().stream())
                                        .toList()
                                : List.of();
        if (sides.size() != 2
                || sides.stream()
                        .anyMatch(side ->
                                code.text(side).isPresent() || code.number(side).isPresent())) {
            return Optional.empty();
        }
        boolean reversed = isOfRight(sides.get(0)) && !isOfRight(sides.get(1));
        Expression key = sides.get(reversed ? 0 : 1);
        boolean isSure = isOfRight(key) || code.columnName(sides.get(0)).isPresent();
        return code.columnName(key)
                .filter(name -> isSure
                        && (code.columns().of(right).isEmpty() || code.columns().has(right, name)));
    }

    /** Whether a reference to a column is to the right side, by its DataFrame, its qualifier or its name. */
    boolean isOfRight(Expression reference) {
        Expression value = code.python().resolve(reference);
        Expression owner = value instanceof Attribute attribute
                ? attribute.owner()
                : value instanceof Subscript subscript ? subscript.owner() : null;
        if (owner != null) {
            return owner instanceof Name name
                    && (right.walk()
                                    .anyMatch(part -> part instanceof Name other
                                            && other.id().equals(name.id()))
                            || (code.python().resolve(name) instanceof Call made
                                    && code.frames().comesFrom(right, made)
                                    && !code.frames().comesFrom(left(), made)));
        }
        Optional<String> qualified = code.function(value, "col")
                .flatMap(column -> column.argument(0))
                .flatMap(code.python()::string)
                .filter(name -> name.contains("."));
        return qualified
                .map(name -> rightAlias()
                        .filter(alias -> name.startsWith(alias + "."))
                        .isPresent())
                .orElseGet(() -> code.columnName(value)
                        .filter(name -> code.columns().has(right, name)
                                && !code.columns().has(left(), name))
                        .isPresent());
    }

    Optional<String> rightAlias() {
        return code.frames().aliasOf(right);
    }

    /** In lower case, the columns that only the right side brings. */
    Set<String> rightColumns() {
        return code.columns().of(right).stream()
                .filter(column -> !code.columns().has(left(), column))
                .map(column -> column.toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
    }

    /** The right side without the hint to broadcast it. */
    Expression table() {
        return right instanceof Call hint && code.functionName(hint).equals("broadcast")
                ? hint.argument(0, "df").orElse(right)
                : right;
    }

    Edit as(String type) {
        return call.argument(2, "how")
                .map(given -> code.pen().replace(given, "%q", type))
                .orElseGet(() -> code.pen().addArgument(call, "how", code.pen().write("%q", type)));
    }
}
