package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Token.Kind;
import dev.pipewright.integrations.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The code of a model or a script as tokens, without space and comments, for what treats SQL and Python alike. */
public final class ScriptTokens {
    private static final Pattern STRING = Pattern.compile("(?s)(\\w*(\"\"\"|'''|\"|'))(.*)\\2");
    private static final Pattern MAGIC = Pattern.compile("#\\s*MAGIC\\b");

    private ScriptTokens() {}

    /** In Python, SQL is taken apart too, and each statement begins with a token for its line break and indentation. */
    public static List<Token> of(String path, String text) {
        if (!Cell.isPython(path)) {
            return Tokens.of(text).stream().filter(Token::isCode).toList();
        }
        Python python = Python.of(text);
        List<Span> sql = SparkSql.in(python).stream().map(SparkSql::span).toList();
        List<Token> tokens = new ArrayList<>();
        boolean startsLine = false;
        String indent = "";
        for (PythonToken token : python.tokens()) {
            boolean isSql = sql.stream()
                    .anyMatch(span ->
                            span.start() < token.span().end() && token.span().start() < span.end());
            if (token.kind() == PythonToken.Kind.END) {
                startsLine = true;
            } else if (token.kind() == PythonToken.Kind.COMMENT) {
                Matcher magic = MAGIC.matcher(token.text());
                if (magic.lookingAt() && (isSql || token.text().contains("%run"))) {
                    tokens.addAll(sql(
                            text,
                            new Span(
                                    token.span().start() + magic.end(),
                                    token.span().end())));
                }
            } else {
                int start = token.span().start();
                if (startsLine || isBackAt(indent, text, token)) {
                    indent = Python.indentAt(text, start);
                    tokens.add(lineBreak(text, start));
                }
                startsLine = false;
                tokens.addAll(parts(text, token, isSql));
            }
        }
        return tokens;
    }

    /** A bracket that was left open must not hide the statements below it. */
    private static boolean isBackAt(String indent, String text, PythonToken token) {
        String own = Python.indentAt(text, token.span().start());
        return token.kind() == PythonToken.Kind.NAME
                && own.length() <= indent.length()
                && text.startsWith("\n", token.span().start() - own.length() - 1);
    }

    private static Token lineBreak(String text, int first) {
        String indent = Python.indentAt(text, first);
        int end = first - indent.length();
        return new Token(
                Kind.SYMBOL,
                new Span(Math.max(0, end - (text.startsWith("\r\n", end - 2) ? 2 : 1)), first),
                "\n" + indent);
    }

    private static List<Token> parts(String text, PythonToken token, boolean isSql) {
        Matcher string = STRING.matcher(token.text());
        int start = token.span().start();
        if (isSql && token.kind() == PythonToken.Kind.STRING && string.matches()) {
            List<Token> parts = new ArrayList<>(sql(text, new Span(start + string.start(3), start + string.end(3))));
            parts.add(0, new Token(Kind.SYMBOL, new Span(start, start + string.start(3)), string.group(1)));
            parts.add(new Token(
                    Kind.SYMBOL, new Span(start + string.end(3), token.span().end()), string.group(2)));
            return parts;
        }
        // Names in Python keep their case, as quoted ones do in SQL, and a column's name is written as a string.
        Kind kind = switch (token.kind()) {
            case NAME -> Kind.QUOTED_NAME;
            case STRING -> token.text().matches("['\"]\\w+['\"]") ? Kind.QUOTED_NAME : Kind.STRING;
            case NUMBER -> Kind.NUMBER;
            case SYMBOL, COMMENT, END -> Kind.SYMBOL;
        };
        return List.of(new Token(kind, token.span(), token.text()));
    }

    private static List<Token> sql(String text, Span span) {
        return Tokens.of(span.in(text)).stream()
                .filter(Token::isCode)
                .map(token -> new Token(
                        token.kind(),
                        new Span(
                                span.start() + token.span().start(),
                                span.start() + token.span().end()),
                        token.text()))
                .toList();
    }
}
