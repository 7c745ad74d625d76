package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A parameter is used as a variable, but {@code dbutils.widgets.get} never gives it a value. */
final class UnreadWidget implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return parameters(code).keySet().stream()
                .filter(name -> name.matches("[A-Za-z_]\\w*") && !code.binds(name))
                .flatMap(name -> firstUse(code, name).map(use -> suspect(code, name, use)).stream());
    }

    /** With their values: the configured one, else the widget's default, else the mapping's. */
    static Map<String, String> parameters(Code code) {
        Map<String, String> parameters = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        widgets(code)
                .forEach((name, widget) -> parameters.put(
                        name,
                        widget.argument(1, "defaultValue")
                                .flatMap(code.python()::string)
                                .orElse("")));
        code.script().parameters().forEach((name, value) -> parameters.put(name.replace("$$", ""), value));
        Mapping mapping = code.script().mapping();
        if (mapping != null) {
            mapping.parameters().forEach((name, value) -> parameters.putIfAbsent(name.replace("$$", ""), value));
        }
        return parameters;
    }

    /** The widget for a parameter that only the mapping has, with the mapping's default. */
    static Optional<Edit> declaring(Code code, String name, Span use) {
        boolean isGiven = widgets(code).containsKey(name)
                || code.script().parameters().keySet().stream()
                        .anyMatch(given -> given.replace("$$", "").equalsIgnoreCase(name));
        return Optional.ofNullable(isGiven ? null : parameters(code).get(name))
                .map(value -> Edit.of(code.python()
                        .lineBefore(
                                outermost(code, use), code.pen().write("dbutils.widgets.text(%q, %q)", name, value))));
    }

    private static Map<String, Call> widgets(Code code) {
        Map<String, Call> widgets = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        code.methods("text", "dropdown", "combobox")
                .filter(call -> code.source(Code.receiver(call)).endsWith("widgets"))
                .forEach(widget -> widget.argument(0, "name")
                        .flatMap(code.python()::string)
                        .ifPresent(name -> widgets.put(name, widget)));
        return widgets;
    }

    private static Optional<Expression> firstUse(Code code, String name) {
        Pattern hole = Pattern.compile("(?<![\\w.'\"])" + name + "(?![\\w'\"])");
        return code.python()
                .all(Expression.class)
                .filter(part -> (part instanceof Name use
                                && use.id().equals(name)
                                && !code.script()
                                        .text()
                                        .startsWith("$", use.span().start() - 1))
                        || (part instanceof Literal literal
                                && literal.string().holes().stream()
                                        .anyMatch(span -> hole.matcher(
                                                        span.in(literal.string().value()))
                                                .find())))
                .findFirst()
                .filter(use -> !Set.of("for", "with")
                        .contains(code.python().statementOf(use).keyword()));
    }

    /** The statement at the top level that holds a place, above which a new variable is seen by all. */
    private static Statement outermost(Code code, Span place) {
        return code.python().statements().stream()
                .filter(statement -> statement.span().start() <= place.start()
                        && statement.indent().isEmpty()
                        && !statement.keyword().matches("elif|else|except|finally"))
                .reduce((earlier, later) -> later)
                .orElse(code.python().statements().get(0));
    }

    private static Suspect suspect(Code code, String name, Expression use) {
        String value = parameters(code).getOrDefault(name, "");
        List<String> readings = new ArrayList<>(List.of("%s = dbutils.widgets.get(%q)"));
        if (use instanceof Name && value.matches("-?(0|[1-9]\\d*)(\\.\\d+)?")) {
            readings.add(0, "%s = " + (value.contains(".") ? "float" : "int") + "(dbutils.widgets.get(%q))");
        }
        Call widget = widgets(code).get(name);
        List<Change> changes = readings.stream()
                .map(reading -> code.pen().write(reading, name, name))
                .map(line -> widget != null && widget.span().end() < use.span().start()
                        ? code.python().lineAfter(code.python().statementOf(widget), line)
                        : code.python().lineBefore(outermost(code, use.span()), line))
                .map(read -> code.pen()
                        .change(
                                "Read the parameter " + name + " from its widget",
                                Stream.concat(declaring(code, name, use.span()).stream(), Stream.of(Edit.of(read)))
                                        .toList(),
                                true))
                .toList();
        return MigrationIssue.UNBOUND_PARAMETER.at(
                use.span(),
                "The variable " + name + " is never read from its widget.",
                Set.of(),
                Pen.withFallbacks(changes));
    }
}
