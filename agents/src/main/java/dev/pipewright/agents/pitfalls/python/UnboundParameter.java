package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A mapping parameter is still written {@code $$Name} outside SQL, or is read from the environment. */
final class UnboundParameter implements Rule {
    private static final Pattern PARAMETER = Pattern.compile("\\$\\$([A-Za-z_]\\w*)");

    private static final Pattern BRACES = Pattern.compile("(?<!\\$)\\{([^{}]*)}");

    @Override
    public Stream<Suspect> find(Code code) {
        List<Span> sql = SparkSql.in(code.python()).stream().map(SparkSql::span).toList();
        Stream<Suspect> quoted = code.python()
                .all(Literal.class)
                .filter(literal -> PARAMETER.matcher(literal.string().value()).find() && isUsed(code, literal))
                .filter(literal -> sql.stream()
                        .noneMatch(span -> span.start() < literal.span().end()
                                && literal.span().start() < span.end()))
                .map(literal -> inString(code, literal));
        return Stream.of(quoted, inCode(code), fromEnvironment(code), unformatted(code))
                .flatMap(found -> found);
    }

    /** Not a docstring, a message, or a name that the script itself looks up or replaces. */
    private static boolean isUsed(Code code, Literal literal) {
        Expression parent = code.parent(literal);
        return parent == null
                ? !code.python().statementOf(literal).target().isEmpty()
                : !(parent instanceof Call call
                        && Set.of("print", "info", "text", "get", "replace").contains(call.name()));
    }

    private static Suspect inString(Code code, Literal literal) {
        String value = literal.string().value();
        Matcher parameter = PARAMETER.matcher(value);
        List<String> pieces = new ArrayList<>();
        String name = "";
        int copied = 0;
        while (parameter.find()) {
            name = parameter.group(1);
            pieces.add(code.pen().write("%q", value.substring(copied, parameter.start())));
            pieces.add(widget(code, name));
            copied = parameter.end();
        }
        pieces.add(code.pen().write("%q", value.substring(copied)));
        pieces.removeIf(piece -> piece.length() == 2);
        Expression parent = code.parent(literal);
        Expression replaced = pieces.size() == 1
                        && parent != null
                        && code.function(parent, "col").isPresent()
                ? parent
                : literal;
        String template = replaced != literal
                ? "@lit(%s)"
                : pieces.size() > 1 && parent != null && !(parent instanceof Call) ? "(%s)" : "%s";
        List<Change> changes = new ArrayList<>();
        String last = name;
        if (literal.string().holes().isEmpty()) {
            changes.add(reading(code, name, replaced.span(), code.pen().write(template, String.join(" + ", pieces))));
            if (pieces.size() == 1) {
                asNumber(code, name)
                        .map(number -> code.pen().write(template, number))
                        .map(number -> reading(code, last, replaced.span(), number))
                        .ifPresent(changes::add);
            }
        } else if (code.source(literal).matches("(?is)r?fr?[\"'].*")) {
            // The variable is then read from its widget like any other.
            changes.add(code.pen()
                    .change(
                            "Put the parameter " + name + " into the string",
                            new Edit(
                                    literal.span(),
                                    PARAMETER.matcher(code.source(literal)).replaceAll("{$1}"))));
        }
        return suspect(literal.span(), name, changes);
    }

    private static Stream<Suspect> inCode(Code code) {
        List<Suspect> found = new ArrayList<>();
        for (PythonToken token : code.python().tokens()) {
            Matcher parameter = PARAMETER
                    .matcher(code.script().text())
                    .region(token.span().start(), code.script().text().length());
            if (token.is("$") && parameter.lookingAt()) {
                Span span = new Span(parameter.start(), parameter.end());
                String name = parameter.group(1);
                found.add(suspect(
                        span,
                        name,
                        Stream.concat(asNumber(code, name).stream(), Stream.of(widget(code, name)))
                                .map(text -> reading(code, name, span, text))
                                .toList()));
            }
        }
        return found.stream();
    }

    private static Stream<Suspect> fromEnvironment(Code code) {
        Map<String, String> parameters = UnreadWidget.parameters(code);
        return code.python()
                .all(Literal.class)
                .filter(key -> parameters.containsKey(key.string().value()))
                .flatMap(key -> Stream.ofNullable(code.parent(key))
                        .filter(read -> code.source(read.parts().get(0)).matches("(os\\.)?(environ(\\.get)?|getenv)")
                                && key.is(read.parts().get(1)))
                        .map(read -> suspect(
                                read.span(),
                                key.string().value(),
                                List.of(reading(
                                        code,
                                        key.string().value(),
                                        read.span(),
                                        widget(code, key.string().value()))))));
    }

    /** A string with <code>{Name}</code> that lacks its {@code f}. */
    private static Stream<Suspect> unformatted(Code code) {
        Map<String, String> parameters = UnreadWidget.parameters(code);
        return code.python()
                .all(Literal.class)
                .filter(literal -> literal.string().holes().isEmpty()
                        && isUsed(code, literal)
                        && code.next(literal).isEmpty()
                        && !code.source(literal).matches("(?is)\\w?f.*"))
                .flatMap(literal -> {
                    List<String> names = BRACES.matcher(literal.string().value())
                            .results()
                            .map(found -> found.group(1))
                            .toList();
                    boolean isSubstituted = code.parent(literal) instanceof Call call
                            && call.name().equals("sql")
                            && call.arguments().size() > 1;
                    return names.isEmpty() || isSubstituted || !names.stream().allMatch(parameters::containsKey)
                            ? Stream.empty()
                            : Stream.of(suspect(
                                    literal.span(),
                                    names.get(0),
                                    List.of(code.pen()
                                            .change(
                                                    "Put the parameter " + names.get(0) + " into the string",
                                                    code.pen().before(literal, "f")))));
                });
    }

    private static Optional<String> asNumber(Code code, String name) {
        return Optional.ofNullable(UnreadWidget.parameters(code).get(name))
                .filter(value -> value.matches("-?(0|[1-9]\\d*)(\\.\\d+)?"))
                .map(value -> (value.contains(".") ? "float(" : "int(") + widget(code, name) + ")");
    }

    private static String widget(Code code, String name) {
        return code.pen()
                .write(
                        "dbutils.widgets.get(%q)",
                        UnreadWidget.parameters(code).keySet().stream()
                                .filter(name::equalsIgnoreCase)
                                .findFirst()
                                .orElse(name));
    }

    private static Change reading(Code code, String name, Span span, String text) {
        return code.pen()
                .change(
                        "Read the parameter " + name + " from its widget",
                        Stream.concat(
                                        UnreadWidget.declaring(code, name, span).stream(),
                                        Stream.of(new Edit(span, text)))
                                .toList(),
                        true);
    }

    private static Suspect suspect(Span span, String name, List<Change> changes) {
        return MigrationIssue.UNBOUND_PARAMETER.at(
                span, "The parameter " + name + " is not read from its widget.", Set.of(), Pen.withFallbacks(changes));
    }
}
