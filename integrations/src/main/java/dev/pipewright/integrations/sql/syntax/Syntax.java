package dev.pipewright.integrations.sql.syntax;

import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import dev.pipewright.integrations.sql.syntax.Node.Kind;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Reads SQL into a tree with spans. Unlike an engine's parser it takes any text: several dialects, Jinja, and what a converter left
 * of Oracle and PowerCenter. What it does not understand it passes over.
 */
public final class Syntax {
    private static final Pattern LEGACY_PARAMETER = Pattern.compile("\\$\\$\\$?(?=[A-Za-z_])");
    private static final Pattern DOLLAR_QUOTE_END = Pattern.compile("[^'\"$]\\$\\$(?![\\w$'\"])");
    private static final Pattern SPARK_ESCAPE_OR_HOLE =
            Pattern.compile("\\\\[\\\\'\"]|\\$?(?<!\\{)\\{(?![{%#])[^{}\\n]*}|(?<!\\$)\\$(?=[A-Za-z_])");

    private final String text;
    private final List<Token> tokens;

    private Syntax(String text, boolean spark) {
        String masked = DOLLAR_QUOTE_END.matcher(text).find() ? text : blanked(LEGACY_PARAMETER, text);
        this.text = text;
        this.tokens = Tokens.code(spark ? blanked(SPARK_ESCAPE_OR_HOLE, masked) : masked).stream()
                .map(token -> new Token(
                        spark && token.text().startsWith("\"") ? Token.Kind.STRING : token.kind(),
                        token.span(),
                        token.span().in(text)))
                .toList();
    }

    /** For {@code spark}, backslashes escape, double quotes make a string, and braces hold what is filled in later. */
    public static Syntax of(String text, boolean spark) {
        return new Syntax(text, spark);
    }

    /** Without space and comments. A parameter is one word. */
    public List<Token> tokens() {
        return tokens;
    }

    public Node statements() {
        return script(QueryParser::statements);
    }

    /** A value, perhaps with an alias. */
    public Node item() {
        return script(parser -> List.of(parser.item()));
    }

    /** As a {@code where} clause that lacks its keyword. */
    public Node condition() {
        return script(parser -> List.of(parser.condition()));
    }

    private Node script(Function<QueryParser, List<Node>> reading) {
        Span whole = new Span(0, text.length());
        return new Node(
                        Kind.SCRIPT,
                        "",
                        "",
                        whole,
                        whole,
                        reading.apply(new QueryParser(new Cursor(text, tokens))),
                        text)
                .linked();
    }

    private static String blanked(Pattern pattern, String text) {
        return pattern.matcher(text)
                .replaceAll(found -> "_".repeat(found.group().length()));
    }
}
