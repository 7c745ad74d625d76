package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OTHER;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.Names;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import dev.pipewright.integrations.sql.syntax.Node;
import dev.pipewright.integrations.sql.syntax.Precedence;
import dev.pipewright.integrations.sql.syntax.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes changes in the style of the SQL around them. In a template, {@code $1} is the first operand, and {@code @1} the same in
 * parentheses if it has operators. An operand is a node, a span or ready SQL; one that is there already stays where it is.
 */
final class Pen {
    private static final Pattern OPERAND = Pattern.compile("([$@])(\\d+)");
    private static final Pattern WORD_OR_STRING = Pattern.compile("'[^']*'|[a-z_]\\w*(\\()?");

    private final String sql;
    private final Engine engine;
    private final boolean upperKeywords;
    private final boolean upperFunctions;

    Pen(Node root, List<Token> tokens, Engine engine) {
        this.sql = root.text();
        this.engine = engine;
        Optional<Boolean> keywords = tokens.stream()
                .filter(token ->
                        Stream.of("select", "case", "as", "and", "or", "is").anyMatch(token::is))
                .findFirst()
                .map(token -> isUpper(token.text()));
        Optional<Boolean> functions =
                root.all().filter(node -> node.is(CALL)).findFirst().map(call -> isUpper(call.headText()));
        this.upperKeywords = keywords.or(() -> functions).orElse(false);
        this.upperFunctions = functions.orElse(upperKeywords);
    }

    /** The same, for a person to review. */
    static Change guess(Change change) {
        return new Change(change.description(), change.edits(), false);
    }

    static Change change(String description, List<Edit> edits) {
        return new Change(description, edits, true);
    }

    /** The operands {@code $first} to {@code $last}, each in a pattern, as in {@code %s is null}. */
    static String each(int first, int last, String pattern, String separator) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(number -> pattern.replace("%s", String.valueOf(number)))
                .collect(joining(separator));
    }

    /** Puts another value in a value's place. */
    Change rewrite(String description, Node value, String template, Object... operands) {
        return change(description, value, replacing(value, template, operands));
    }

    /** From edits inside a value. It keeps its column's name, and stays equal to its copies in a GROUP BY. */
    Change change(String description, Node value, List<Edit> inside) {
        if (inside.isEmpty()) {
            return change(description, inside);
        }
        List<Edit> edits = new ArrayList<>(inside);
        edits.addAll(keepingName(value));
        List<Node> places = Grouping.placesOfKey(value);
        for (Node copy : places.stream().skip(1).toList()) {
            edits.add(new Edit(copy.span(), edited(places.get(0).span(), inside)));
            edits.addAll(keepingName(copy));
        }
        return change(description, edits);
    }

    /** With parentheses where the place needs them. */
    List<Edit> replacing(Node value, String template, Object... operands) {
        Node written = Syntax.of(write(template, operands), engine == Engine.SPARK)
                .item()
                .child(0)
                .child(0);
        boolean loose = Precedence.of(written).compareTo(Precedence.neededAt(value)) < 0;
        return edits(value.span(), loose ? "(" + template + ")" : template, operands);
    }

    List<Edit> edits(Span replaced, String template, Object... operands) {
        List<Edit> edits = new ArrayList<>();
        StringBuilder pending = new StringBuilder();
        int kept = replaced.start();
        int read = 0;
        List<MatchResult> uses = OPERAND.matcher(template).results().toList();
        Map<String, Integer> lastUse =
                uses.stream().collect(Collectors.toMap(use -> use.group(2), MatchResult::start, Math::max));
        for (MatchResult use : uses) {
            Object operand = operands[Integer.parseInt(use.group(2)) - 1];
            Span span = operand instanceof Node node ? node.span() : operand instanceof Span given ? given : null;
            boolean enclosed = needsParentheses(use, operand);
            pending.append(styled(template.substring(read, use.start()), replaced))
                    .append(enclosed ? "(" : "");
            if (span != null
                    && span.start() >= kept
                    && replaced.contains(span)
                    && lastUse.getOrDefault(use.group(2), -1) == use.start()) {
                edits.addAll(between(new Span(kept, span.start()), pending.toString(), false));
                pending.setLength(0);
                kept = span.end();
            } else {
                pending.append(textOf(operand));
            }
            pending.append(enclosed ? ")" : "");
            read = use.end();
        }
        edits.addAll(
                between(new Span(kept, replaced.end()), pending + styled(template.substring(read), replaced), true));
        return edits;
    }

    String write(String template, Object... operands) {
        return OPERAND.matcher(cased(template)).replaceAll(use -> {
            Object operand = operands[Integer.parseInt(use.group(2)) - 1];
            return Matcher.quoteReplacement(
                    needsParentheses(use, operand) ? "(" + textOf(operand) + ")" : textOf(operand));
        });
    }

    Edit insert(int offset, String template, Object... operands) {
        return new Edit(new Span(offset, offset), write(template, operands));
    }

    /** The text of a span with edits inside it. */
    String edited(Span span, List<Edit> inside) {
        String changed = change("", inside).applyTo(sql);
        return changed.substring(span.start(), changed.length() - (sql.length() - span.end()));
    }

    String literal(String value) {
        return "'"
                + (engine == Engine.SPARK ? value.replace("\\", "\\\\").replace("'", "\\'") : value.replace("'", "''"))
                + "'";
    }

    String name(String column) {
        return switch (engine) {
            case SPARK -> column.matches("[A-Za-z_]\\w*") ? column : "`" + column.replace("`", "``") + "`";
            case DUCKDB -> Names.quoteIfNeeded(column, Dialect.DUCKDB);
            case POSTGRES -> Names.quoteIfNeeded(column, Dialect.POSTGRES);
            case OTHER -> Names.quoteIfNeeded(column, Dialect.STANDARD);
        };
    }

    private List<Edit> keepingName(Node value) {
        Node item = value.enclosed().parent();
        return item.is(ITEM) && item.label().isEmpty() && !item.name().isEmpty()
                ? List.of(insert(item.span().end(), " as $1", item.headText()))
                : List.of();
    }

    /** Replaces what stands between operands, but for its comments and its last line break. */
    private List<Edit> between(Span old, String text, boolean closes) {
        String was = old.in(sql);
        if (codeOf(was).equals(codeOf(text)) && (!was.isEmpty() || text.isEmpty())) {
            return List.of();
        }
        String layout = "";
        String comments = "";
        for (Token token : Tokens.of(was)) {
            if (token.kind() == Token.Kind.COMMENT) {
                comments += (layout.isEmpty() ? " " : layout) + token.text();
                layout = "";
            } else if (!token.isCode() && token.text().contains("\n")) {
                layout = token.text();
            }
        }
        String kept = comments
                + (comments.isEmpty() && (text.isBlank() || closes)
                        ? ""
                        : layout.isEmpty() && !comments.isEmpty() ? " " : layout);
        boolean leads = closes || text.startsWith(" ");
        return List.of(new Edit(
                old, kept.isEmpty() ? text : leads ? kept + text.stripLeading() : text.stripTrailing() + kept));
    }

    private static List<String> codeOf(String text) {
        return Tokens.of(text).stream()
                .filter(Token::isCode)
                .map(token -> token.kind() == Token.Kind.WORD ? token.text().toLowerCase(Locale.ROOT) : token.text())
                .toList();
    }

    private static boolean needsParentheses(MatchResult use, Object operand) {
        return use.group(1).equals("@")
                && operand instanceof Node node
                && Precedence.of(node).compareTo(Precedence.SIGN) < 0;
    }

    private String textOf(Object operand) {
        return operand instanceof Span span ? span.in(sql) : operand.toString();
    }

    /** Lines are indented like the one that they start on, and SQL that is one line stays one. */
    private String styled(String template, Span place) {
        if (!sql.strip().contains("\n")) {
            return cased(template).replaceAll("(?<=\\()\\n *|\\n *(?=\\))", "").replaceAll("\\n *", " ");
        }
        String line = sql.substring(sql.lastIndexOf('\n', place.start() - 1) + 1, place.start());
        return cased(template)
                .replace(
                        "\n",
                        (sql.contains("\r\n") ? "\r\n" : "\n")
                                + line.substring(
                                        0, line.length() - line.stripLeading().length()));
    }

    private String cased(String template) {
        return WORD_OR_STRING
                .matcher(template)
                .replaceAll(word -> Matcher.quoteReplacement(
                        !word.group().startsWith("'") && (word.group(1) == null ? upperKeywords : upperFunctions)
                                ? word.group().toUpperCase(Locale.ROOT)
                                : word.group()));
    }

    private static boolean isUpper(String word) {
        return word.equals(word.toUpperCase(Locale.ROOT));
    }
}
