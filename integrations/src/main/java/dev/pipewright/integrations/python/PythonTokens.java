package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.PythonToken.Kind;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits Python into tokens. Any text will do. */
final class PythonTokens {
    private static final Pattern SPACE = Pattern.compile("[ \\t\\f\\p{Z}\\uFEFF\\u200B]+|\\\\[ \\t]*(?:\\r\\n?|\\n)");
    private static final Pattern LINE_END = Pattern.compile("\\r\\n?|\\n");
    private static final Pattern COMMENT = Pattern.compile("#[^\\r\\n]*");
    private static final Pattern QUOTE = Pattern.compile("([rRbBuUfF]{0,2})(\"\"\"|'''|\"|')");
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*");
    private static final Pattern NUMBER =
            Pattern.compile("0[xXoObB][\\p{XDigit}_]+|(?:\\d[\\d_]*\\.?[\\d_]*|\\.\\d[\\d_]*)(?:[eE][+-]?\\d+)?[jJ]?");
    private static final Pattern SYMBOL =
            Pattern.compile("(?:\\*\\*|//|<<|>>|[-+*/%&|^@<>=!:])=|\\*\\*|//|<<|>>|->|(?s:.)");
    private static final Pattern NEW_CELL = Pattern.compile("# COMMAND -{5,}\\s*");

    private final String text;
    private final List<PythonToken> tokens = new ArrayList<>();
    private int at;
    private int depth;

    private PythonTokens(String text) {
        this.text = text;
    }

    static List<PythonToken> of(String text) {
        PythonTokens reader = new PythonTokens(text);
        while (reader.at < text.length()) {
            reader.read();
        }
        reader.take(Kind.END, text.length());
        return List.copyOf(reader.tokens);
    }

    private void read() {
        Matcher next = SPACE.matcher(text).region(at, text.length());
        if (next.lookingAt()) {
            at = next.end();
        } else if (next.usePattern(LINE_END).lookingAt()) {
            if (depth == 0) {
                take(Kind.END, next.end());
            }
            at = next.end();
        } else if (next.usePattern(COMMENT).lookingAt()) {
            // A bracket left open spoils only its own cell of a notebook.
            depth = NEW_CELL.matcher(next.group()).matches() ? 0 : depth;
            take(Kind.COMMENT, next.end());
        } else if (next.usePattern(QUOTE).lookingAt()) {
            take(Kind.STRING, endOfString(next.end(), next.group(2)));
        } else if (next.usePattern(NAME).lookingAt()) {
            take(Kind.NAME, next.end());
        } else if (next.usePattern(NUMBER).lookingAt()) {
            take(Kind.NUMBER, next.end());
        } else if (next.usePattern(SYMBOL).lookingAt()) {
            depth = Math.max(0, depth + ("([{".contains(next.group()) ? 1 : ")]}".contains(next.group()) ? -1 : 0));
            take(Kind.SYMBOL, next.end());
        }
    }

    private int endOfString(int from, String quote) {
        int end = from;
        while (end < text.length() && !text.startsWith(quote, end)) {
            char next = text.charAt(end);
            if (quote.length() == 1 && (next == '\n' || next == '\r')) {
                return end;
            }
            end += next != '\\' ? 1 : text.startsWith("\r\n", end + 1) ? 3 : 2;
        }
        return Math.min(text.length(), end + quote.length());
    }

    private void take(Kind kind, int end) {
        tokens.add(new PythonToken(kind, new Span(at, end), text.substring(at, end)));
        at = end;
    }
}
