package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.UNBOUND_PARAMETER;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Pitfall;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.syntax.Syntax;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** PowerCenter pasted a parameter's value in place of {@code $$Name}. All those of one statement are bound at once, since any fails it. */
public final class UnboundSqlParameter implements Pitfall {
    private static final Pattern NAME = Pattern.compile("(?<!\\$)\\$\\$([A-Za-z_]\\w*+)(?!\\$)");

    /** @param token the string that holds it, or else itself */
    private record Use(String name, Span span, Token token) {
        boolean isQuoted() {
            return token.kind() == Token.Kind.STRING;
        }

        boolean standsAlone() {
            return token.value().equals("$$" + name);
        }
    }

    @Override
    public List<Suspect> find(Script script) {
        return SqlPlace.in(script).stream()
                .flatMap(place -> {
                    List<Use> uses = Syntax.of(place.sql(), script.engine() == Engine.SPARK).tokens().stream()
                            .filter(token -> token.kind() != Token.Kind.STRING
                                    || !token.text().startsWith("$"))
                            .flatMap(token -> NAME.matcher(token.text())
                                    .results()
                                    .map(found -> new Use(
                                            found.group(1),
                                            new Span(
                                                    token.span().start() + found.start(),
                                                    token.span().start() + found.end()),
                                            token)))
                            .filter(use ->
                                    !script.text().matches("(?s).*\\.replace\\(['\"]\\$\\$" + use.name() + "['\"].*"))
                            .toList();
                    return uses.stream()
                            .limit(1)
                            .map(first -> UNBOUND_PARAMETER.at(
                                    place.inScript(first.span()),
                                    "Nothing fills in $$" + first.name() + ".",
                                    Set.of(),
                                    changes(script, place, uses)));
                })
                .toList();
    }

    private static List<Change> changes(Script script, SqlPlace place, List<Use> uses) {
        SparkSql embedded = place.embedded();
        Call call = embedded == null ? null : embedded.call();
        if (call != null) {
            return inPython(script, place, call, uses).stream().toList();
        }
        if (script.engine() == Engine.SPARK) {
            return place
                    .inScript(bound(script, uses))
                    .map(edits -> Pen.change("Read the parameters from their widgets", edits))
                    .stream()
                    .toList();
        }
        List<Change> changes = new ArrayList<>();
        if (script.text().contains("{{")) {
            changes.add(pasted(
                    "Read the parameters from the project's variables",
                    uses,
                    use -> "{{ var(\"" + use.name() + "\""
                            + configured(script, use)
                                    .map(known -> ", \""
                                            + quoted(use, known.getValue())
                                                    .replace("\\", "\\\\")
                                                    .replace("\"", "\\\"") + "\"")
                                    .orElse("")
                            + ") }}"));
        }
        if (uses.stream().allMatch(use -> configured(script, use).isPresent())) {
            changes.add(Pen.guess(pasted(
                    "Write the parameters' configured values in",
                    uses,
                    use -> quoted(use, configured(script, use).orElseThrow().getValue()))));
        }
        return changes;
    }

    /** {@code sql} takes arguments; {@code expr} and {@code filter} only text. */
    private static Optional<Change> inPython(Script script, SqlPlace place, Call call, List<Use> uses) {
        List<String> names = uses.stream()
                .map(Use::name)
                .distinct()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
        UnaryOperator<String> widget = name -> uses.stream()
                .filter(use -> use.name().equals(name))
                .map(use -> widgetOf(script, use))
                .findFirst()
                .orElseThrow();
        Span start = place.inScript(uses.get(0).span());
        Expression text = call.positional().stream()
                .filter(argument -> argument.span().contains(start))
                .findFirst()
                .orElse(call.arguments().get(0).value());
        Span end = new Span(text.span().end(), text.span().end());
        if (call.name().equals("sql")
                && call.arguments().size() == 1
                && uses.stream().allMatch(UnboundSqlParameter.Use::standsAlone)) {
            Edit arguments = new Edit(
                    end,
                    names.stream()
                            .map(widget)
                            .map(name -> "\"%s\": dbutils.widgets.get(\"%s\")".formatted(name, name))
                            .collect(joining(", ", ", args={", "}")));
            return place.inScript(bound(script, uses))
                    .map(edits -> Pen.change(
                            "Bind the parameters to their widgets",
                            Stream.concat(edits.stream(), Stream.of(arguments)).toList()));
        }
        boolean plain = text instanceof Expression.Literal || text instanceof Expression.Name;
        String replacements = names.stream()
                .map(name -> ".replace(\"$$%s\", dbutils.widgets.get(\"%s\"))".formatted(name, widget.apply(name)))
                .collect(joining());
        return Optional.of(Pen.change(
                "Fill the parameters in from their widgets",
                plain
                        ? List.of(new Edit(end, replacements))
                        : List.of(
                                new Edit(
                                        new Span(
                                                text.span().start(), text.span().start()),
                                        "("),
                                new Edit(end, ")" + replacements))));
    }

    /** A widget's value is text, so what stood bare as a number is cast. */
    private static List<Edit> bound(Script script, List<Use> uses) {
        return uses.stream()
                .map(use -> {
                    String widget = widgetOf(script, use);
                    String value =
                            configured(script, use).map(Map.Entry::getValue).orElse("");
                    if (!use.standsAlone()) {
                        return new Edit(use.span(), "${" + widget + "}");
                    }
                    String type = use.isQuoted()
                            ? ""
                            : value.matches("-?\\d+")
                                    ? "bigint"
                                    : value.matches("-?\\d*\\.\\d+") ? "decimal(28, 10)" : "";
                    return new Edit(
                            use.token().span(),
                            type.isEmpty() ? ":" + widget : "cast(:" + widget + " as " + type + ")");
                })
                .toList();
    }

    private static Change pasted(String description, List<Use> uses, Function<Use, String> text) {
        return Pen.change(
                description,
                uses.stream().map(use -> new Edit(use.span(), text.apply(use))).toList());
    }

    private static String quoted(Use use, String value) {
        return use.isQuoted() ? value.replace("'", "''") : value;
    }

    private static String widgetOf(Script script, Use use) {
        return configured(script, use)
                .map(Map.Entry::getKey)
                .map(name -> name.replace("$$", ""))
                .orElse(use.name());
    }

    private static Optional<Map.Entry<String, String>> configured(Script script, Use use) {
        Mapping mapping = script.mapping();
        return Stream.concat(
                        script.parameters().entrySet().stream(),
                        mapping == null ? Stream.empty() : mapping.parameters().entrySet().stream())
                .filter(parameter -> parameter.getKey().replace("$$", "").equalsIgnoreCase(use.name()))
                .findFirst();
    }
}
