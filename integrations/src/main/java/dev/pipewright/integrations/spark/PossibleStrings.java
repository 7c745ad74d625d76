package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Argument;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Items;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Subscript;
import dev.pipewright.integrations.python.Helper;
import dev.pipewright.integrations.python.Loop;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.python.StringValue;
import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out which strings an expression may be without running it: through variables, widgets, loops and the calls of a function. */
final class PossibleStrings {
    /** Stands in a value for what only a run can tell. */
    static final String UNKNOWN = "pipewright_unknown";

    private static final int MOST_VALUES = 64;
    private static final int MOST_STEPS = 2000;
    private static final int DEEPEST = 60;
    private static final Set<String> LOOKUPS = Set.of("get", "getenv", "getArgument");
    private static final Set<String> KEEP_THE_TEXT =
            Set.of("strip", "lstrip", "rstrip", "lower", "upper", "as_posix", "resolve");
    private static final Set<String> WRAPPERS = Set.of("str", "Path", "dedent");
    private static final Pattern FIELD = Pattern.compile("\\{(\\w*)\\}|%[sd]");

    /** Where names are looked up. */
    private record Place(Python file, int offset) {}

    private record Found(Expression value, Place place) {}

    private final Map<Python, List<Call>> calls;
    private final GivenValues given;
    private int steps;
    private int depth;

    /** @param calls those that may be made, in a script and in each file that it includes */
    PossibleStrings(Map<Python, List<Call>> calls, GivenValues given) {
        this.calls = calls;
        this.given = given;
    }

    /** At least one. A list gives the values of its items. */
    List<String> of(Python file, Expression expression) {
        steps = 0;
        return values(expression, new Place(file, expression.span().start()));
    }

    List<String> ofCode(Python file, String code, int offset) {
        steps = 0;
        return values(code, new Place(file, offset));
    }

    private List<String> values(String code, Place place) {
        return Python.of(code).statements().stream()
                .flatMap(statement -> statement.expressions().stream())
                .findFirst()
                .map(value -> values(value, place))
                .orElse(List.of(UNKNOWN));
    }

    private List<String> values(Expression expression, Place place) {
        if (++steps > MOST_STEPS || depth > DEEPEST) {
            return List.of(UNKNOWN);
        }
        depth++;
        List<String> values =
                evaluate(expression.bare(), place).distinct().limit(MOST_VALUES).toList();
        depth--;
        return values.isEmpty() ? List.of(UNKNOWN) : values;
    }

    private Stream<String> evaluate(Expression expression, Place place) {
        if (expression instanceof Literal literal) {
            return filled(literal.string(), place).stream();
        }
        if (expression instanceof Name name) {
            return name.id().matches("True|False")
                    ? Stream.of(name.id().toLowerCase(Locale.ROOT))
                    : variable(name.id(), place);
        }
        if (expression instanceof Attribute member) {
            return given.option(member.name()).map(Stream::of).orElseGet(() -> variable(member.name(), place));
        }
        if (expression instanceof Items items) {
            return items.parts().stream().flatMap(item -> values(item, place).stream());
        }
        if (expression instanceof Binary binary && binary.operator().matches("[+/]")) {
            return joined(
                    List.of(binary.left(), binary.right()), binary.operator().replace("+", ""), place)
                    .stream();
        }
        if (expression instanceof Binary binary && binary.operator().equals("%")) {
            return formatted(
                    binary.left(),
                    binary.right().bare() instanceof Items items ? items.parts() : List.of(binary.right()),
                    List.of(),
                    place);
        }
        if (expression instanceof Subscript item) {
            return lookUp(item.owner(), item.index(), Optional.empty(), place);
        }
        return expression instanceof Call call ? called(call, place) : Stream.empty();
    }

    private Stream<String> called(Call call, Place place) {
        Expression receiver = call.receiver();
        if (receiver != null && KEEP_THE_TEXT.contains(call.name())) {
            return values(receiver, place).stream();
        }
        if (receiver != null && call.name().equals("format")) {
            return formatted(receiver, call.positional(), call.arguments(), place);
        }
        if (LOOKUPS.contains(call.name()) && !call.positional().isEmpty()) {
            return lookUp(
                    requireNonNullElse(receiver, call.callee()),
                    call.positional().get(0),
                    call.argument(1, "default"),
                    place);
        }
        Optional<Helper> own = place.file().helperOf(call);
        if (own.isPresent()) {
            return own.get().results().stream()
                    .flatMap(result ->
                            values(result, new Place(place.file(), result.span().start())).stream());
        }
        boolean joinsPath = call.name().equals("join")
                && receiver instanceof Attribute owner
                && owner.name().equals("path");
        return joinsPath || WRAPPERS.contains(call.name())
                ? joined(call.positional(), "/", place).stream()
                : Stream.empty();
    }

    /** In a dictionary that is written out; else among the widgets and parameters. */
    private Stream<String> lookUp(Expression owner, Expression key, Optional<Expression> otherwise, Place place) {
        List<String> keys = values(key, place);
        Optional<Found> dictionary = owner instanceof Name name
                ? assigned(name.id(), place).filter(found -> found.value().bare() instanceof Items)
                : Optional.empty();
        if (dictionary.isPresent()) {
            List<Expression> parts = dictionary.get().value().bare().parts();
            return IntStream.range(0, parts.size() / 2)
                    .filter(pair -> parts.get(2 * pair) instanceof Literal name
                            && keys.contains(name.string().value()))
                    .boxed()
                    .flatMap(pair ->
                            values(parts.get(2 * pair + 1), dictionary.get().place()).stream());
        }
        return keys.stream()
                .flatMap(name -> given.widgets().containsKey(name)
                        ? Stream.of(given.widgets().get(name))
                        : otherwise.stream().flatMap(value -> values(value, place).stream()));
    }

    private List<String> filled(StringValue string, Place place) {
        List<String> texts = List.of("");
        int copied = 0;
        for (Span hole : string.holes()) {
            String code = string.value().substring(hole.start() + 1, Math.max(hole.start() + 1, hole.end() - 1));
            texts = product(texts, string.value().substring(copied, hole.start()), values(code, place));
            copied = hole.end();
        }
        return product(texts, string.value().substring(copied), List.of(""));
    }

    private Stream<String> formatted(
            Expression template, List<Expression> positional, List<Argument> named, Place place) {
        return values(template, place).stream().flatMap(text -> {
            List<String> texts = List.of("");
            int copied = 0;
            int turn = 0;
            for (Matcher field = FIELD.matcher(text); field.find(); copied = field.end()) {
                String name = requireNonNullElse(field.group(1), "");
                int at =
                        name.isEmpty() ? turn++ : name.matches("\\d{1,3}") ? Integer.parseInt(name) : positional.size();
                Optional<Expression> value = at < positional.size()
                        ? Optional.of(positional.get(at))
                        : named.stream()
                                .filter(argument -> argument.keyword().equals(name))
                                .map(Argument::value)
                                .findFirst();
                texts = product(
                        texts,
                        text.substring(copied, field.start()),
                        value.map(argument -> values(argument, place)).orElse(List.of(UNKNOWN)));
            }
            return product(texts, text.substring(copied), List.of("")).stream();
        });
    }

    private List<String> joined(List<Expression> pieces, String separator, Place place) {
        return pieces.stream()
                .map(piece -> values(piece, place))
                .reduce((left, right) -> product(left, separator, right))
                .orElse(List.of());
    }

    private static List<String> product(List<String> left, String between, List<String> right) {
        return left.stream()
                .flatMap(start -> right.stream().map(end -> start + between + end))
                .limit(MOST_VALUES)
                .toList();
    }

    /** From the nearest statement above that gives it a value; else from anywhere, as a function sees later globals. */
    private Stream<String> variable(String name, Place place) {
        Optional<Loop> comprehension = Loop.comprehending(place.file(), name, place.offset());
        if (comprehension.isPresent()) {
            return inTurn(comprehension.get(), name);
        }
        List<Statement> statements = place.file().unpacked();
        for (int at = statements.size() - 1; at >= 0; at--) {
            Statement statement = statements.get(at);
            Expression first = statement.expressions().isEmpty()
                    ? null
                    : statement.expressions().get(0);
            if (statement.span().end() > place.offset() || first == null) {
                continue;
            }
            Place there = new Place(place.file(), statement.span().start());
            if (statement.target().equals(name)) {
                List<String> own = values(requireNonNull(statement.value()), there);
                boolean adds = statement.span().in(place.file().text()).matches("(?s)\\w+\\s*\\+=.*");
                return (adds ? product(values(new Name(name, statement.span()), there), "", own) : own).stream();
            }
            Optional<Loop> loop = Loop.of(place.file(), statement)
                    .filter(head -> head.variables().contains(name));
            if (loop.isPresent()) {
                return inTurn(loop.get(), name);
            }
            Optional<Helper> function = statement.keyword().equals("def")
                    ? place.file()
                            .helperAround(statement.span())
                            .filter(helper -> helper.span().end() >= place.offset()
                                    && helper.parameters().contains(name))
                    : Optional.empty();
            if (function.isPresent() && first instanceof Call signature) {
                return passed(function.get(), signature, name, there);
            }
        }
        return assigned(name, place).stream().flatMap(found -> values(found.value(), found.place()).stream());
    }

    private Stream<String> inTurn(Loop loop, String name) {
        return loop.valuesOf(name).stream()
                .flatMap(value -> values(value, new Place(loop.file(), loop.offset())).stream());
    }

    /** What the calls of a function give for one of its parameters. */
    private Stream<String> passed(Helper function, Call signature, String name, Place definition) {
        int position = function.parameters().indexOf(name)
                - (function.parameters().get(0).matches("self|cls") ? 1 : 0);
        Optional<Found> fallback =
                defaultOf(signature, name, definition.file()).map(value -> new Found(value, definition));
        return calls.entrySet().stream()
                .flatMap(file -> file.getValue().stream()
                        .filter(call -> call.name().equals(function.name())
                                && !file.getKey().statementOf(call).keyword().equals("def"))
                        .map(call -> call.argument(position, name)
                                .map(value -> new Found(
                                        value,
                                        new Place(file.getKey(), call.span().start())))
                                .or(() -> fallback)))
                .flatMap(found ->
                        found.map(value -> values(value.value(), value.place())).orElse(List.of(UNKNOWN)).stream());
    }

    /** The parser takes the {@code str = "x"} of {@code name: str = "x"} for an argument of its own. */
    private static Optional<Expression> defaultOf(Call signature, String name, Python file) {
        Pattern annotated = Pattern.compile("(?s).*\\b" + Pattern.quote(name) + "\\s*:\\s*");
        return signature.arguments().stream()
                .filter(argument -> argument.keyword().equals(name)
                        || (!argument.keyword().isEmpty()
                                && annotated
                                        .matcher(file.text())
                                        .region(
                                                signature.span().start(),
                                                argument.span().start())
                                        .matches()))
                .map(Argument::value)
                .findFirst();
    }

    private Optional<Found> assigned(String name, Place place) {
        return Stream.concat(Stream.of(place.file()), calls.keySet().stream())
                .flatMap(file -> file.unpacked().stream()
                        .filter(statement -> statement.target().equals(name) && statement.value() != null)
                        .filter(statement -> !(file.equals(place.file())
                                && statement.span().contains(new Span(place.offset(), place.offset()))))
                        .map(statement -> new Found(
                                requireNonNull(statement.value()),
                                new Place(file, statement.span().start()))))
                .findFirst();
    }
}
