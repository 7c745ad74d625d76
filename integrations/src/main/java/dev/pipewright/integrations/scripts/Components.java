package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a script by a converter's markers, else by cell, else by statement, and a query by its CTEs. */
public final class Components {
    private static final Pattern MARKER = Pattern.compile(
            "(?im)^[ \\t]*(?:(?:#|--) ?MAGIC[ \\t]+)?(#|--|/\\*)[ \\t]*(?:Processing node|Component)[ \\t]+([^,\\r\\n]+?)[ \\t]*,[ \\t]*type:?[ \\t]+(update strategy|application source|\\w+)");
    private static final Pattern CODE = Pattern.compile(
            "(?m)^[ \\t]*+(?:(?:#|--) ?MAGIC[ \\t]++)?+(?!#|--|/\\*.*\\*/\\s*$|(?:if|else|for|try|def)\\b.*:\\s*$)\\S");
    private static final Set<String> CONTINUES_A_BLOCK = Set.of("elif", "else", "except", "finally");

    /** Where a component begins. Its type is empty where only its code can tell. */
    private record Start(int offset, String name, String type) {}

    private Components() {}

    /** In order, with distinct names, and together the whole text. There is at least one. */
    public static List<Component> of(String path, String text) {
        List<Start> starts = markers(path, text);
        if (starts.isEmpty()) {
            starts = cells(path, text);
        }
        if (starts.size() < 2 && starts.stream().allMatch(start -> start.type().isEmpty())) {
            starts = Cell.isPython(path) ? pythonStatements(text) : sqlStatements(text);
        }
        return spread(starts.isEmpty() ? List.of(new Start(0, "script", "")) : starts, text);
    }

    /** The component that holds an offset of the text. */
    public static Component at(List<Component> components, int offset) {
        return components.stream()
                .filter(component -> offset < component.span().end())
                .findFirst()
                .orElse(components.get(components.size() - 1));
    }

    private static List<Component> spread(List<Start> starts, String text) {
        List<Component> components = new ArrayList<>();
        Map<String, Integer> seen = new HashMap<>();
        for (int index = 0; index < starts.size(); index++) {
            Start start = starts.get(index);
            Span span = new Span(
                    index == 0 ? 0 : start.offset(),
                    index + 1 < starts.size() ? starts.get(index + 1).offset() : text.length());
            int turn = seen.merge(start.name(), 1, Integer::sum);
            components.add(new Component(
                    turn == 1 ? start.name() : start.name() + " (" + turn + ")",
                    start.type().isEmpty()
                            ? ComponentTypes.shownBy(text.substring(start.offset(), span.end())
                                    .replaceAll("(?s)MAGIC\\s+%md.*", "")
                                    .replaceAll("(#|--) ?MAGIC", ""))
                            : start.type(),
                    span));
        }
        return List.copyOf(components);
    }

    /** A marker with no code below it heads a copy that was commented out, as does one inside a Python string. */
    private static List<Start> markers(String path, String text) {
        List<Span> strings = Cell.isPython(path)
                ? Python.of(text).tokens().stream()
                        .filter(token -> token.kind() == PythonToken.Kind.STRING)
                        .map(PythonToken::span)
                        .toList()
                : List.of();
        List<MatchResult> found = MARKER.matcher(text)
                .results()
                .filter(marker -> !marker.group(1).equals("#")
                        || strings.stream()
                                .noneMatch(string -> string.contains(new Span(marker.start(), marker.end()))))
                .toList();
        StringBuilder unquoted = new StringBuilder(text);
        strings.stream()
                .filter(string -> string.in(text).matches("(?s)\\w*('{3}|\"{3})(?:.*\\R)?[ \\t]*#.*"))
                .forEach(string ->
                        unquoted.replace(string.start(), string.end(), " ".repeat(string.end() - string.start())));
        List<Start> starts = new ArrayList<>();
        for (int index = 0; index < found.size(); index++) {
            MatchResult marker = found.get(index);
            boolean repeats =
                    !starts.isEmpty() && starts.get(starts.size() - 1).name().equals(marker.group(2));
            if (!repeats
                    && hasCode(unquoted.substring(
                            marker.start(),
                            index + 1 < found.size() ? found.get(index + 1).start() : text.length()))) {
                starts.add(new Start(marker.start(), marker.group(2), ComponentTypes.named(marker.group(3))));
            }
        }
        if (!starts.isEmpty() && hasCode(text.substring(0, starts.get(0).offset()))) {
            starts.add(0, new Start(0, "setup", "setup"));
        }
        return starts;
    }

    private static boolean hasCode(String text) {
        return CODE.matcher(text).find();
    }

    private static List<Start> cells(String path, String text) {
        List<Start> starts = new ArrayList<>();
        List<Cell> cells = Cell.in(path, text);
        for (int index = 0; index < cells.size(); index++) {
            Cell cell = cells.get(index);
            if (!cell.language().startsWith("md") && hasCode(cell.code())) {
                starts.add(new Start(cell.span().start(), cell.title(text).orElse("cell " + (index + 1)), ""));
            }
        }
        return starts;
    }

    /** Statements that handle no rows, such as imports and variables, go with the next that does. */
    private static List<Start> pythonStatements(String text) {
        List<Start> starts = new ArrayList<>();
        int from = 0;
        for (Statement statement : Python.of(text).statements()) {
            if (!ComponentTypes.shownBy(statement.span().in(text)).equals("setup")
                    && !CONTINUES_A_BLOCK.contains(statement.keyword())) {
                starts.add(new Start(
                        from,
                        statement.target().isEmpty() ? "statement " + (starts.size() + 1) : statement.target(),
                        ""));
                from = afterLine(text, statement.span().end());
            }
        }
        return starts;
    }

    private static List<Start> sqlStatements(String text) {
        List<Start> starts = new ArrayList<>();
        List<List<Token>> statements = SqlStatements.in(text);
        for (int index = 0; index < statements.size(); index++) {
            List<Token> tokens = statements.get(index);
            int from = tokens.get(0).span().start();
            for (int at = 0; at + 2 < tokens.size(); at++) {
                boolean listed = at > 0
                        && (tokens.get(at - 1).is("with")
                                || tokens.get(at - 1).is("recursive")
                                || tokens.get(at - 1).is(","));
                int body = listed && tokens.get(at).isName() ? bodyOfCte(tokens, at) : -1;
                if (body >= 0) {
                    starts.add(new Start(from, tokens.get(at).value(), ""));
                    at = SqlStatements.closing(tokens, body);
                    from = tokens.get(at).span().end();
                } else if (tokens.get(at).is("(")) {
                    at = SqlStatements.closing(tokens, at);
                }
            }
            starts.add(new Start(from, statements.size() == 1 ? "query" : "statement " + (index + 1), ""));
        }
        return starts;
    }

    /** Where the query opens in {@code name [(columns)] as [[not] materialized] (}; negative for anything else. */
    private static int bodyOfCte(List<Token> tokens, int name) {
        int at = tokens.get(name + 1).is("(") ? SqlStatements.closing(tokens, name + 1) + 1 : name + 1;
        if (at >= tokens.size() || !tokens.get(at).is("as")) {
            return -1;
        }
        do {
            at++;
        } while (at < tokens.size()
                && (tokens.get(at).is("not") || tokens.get(at).is("materialized")));
        return at < tokens.size() && tokens.get(at).is("(") ? at : -1;
    }

    private static int afterLine(String text, int offset) {
        Matcher rest = Pattern.compile("[ \\t]*(#.*)?\\R").matcher(text).region(offset, text.length());
        return rest.lookingAt() ? rest.end() : offset;
    }
}
