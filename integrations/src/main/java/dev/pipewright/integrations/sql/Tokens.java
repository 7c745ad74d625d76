package dev.pipewright.integrations.sql;

import dev.pipewright.integrations.sql.Token.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits SQL with Jinja into tokens. Any text will do, and the tokens joined give it back. */
public final class Tokens {
    private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}\\uFEFF\\u200B]+");
    private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_$]*");
    private static final Pattern NUMBER = Pattern.compile(
            "0[xX]\\p{XDigit}+|(?:\\d[\\d_]*(?:\\.(?!\\.)\\d*)?|(?<![\\w)\\]\"])\\.\\d+)(?:[eE][+-]?\\d+)?");
    private static final Pattern OPERATOR =
            Pattern.compile("!~~\\*?|~~[~*]?|!?~\\*|!~|->>|#>>|<=>|<->|->|#>|::|:=|=>|<=|>=|<>|!=|==|\\|\\||//|\\*\\*"
                    + "|<<|>>|&&|@>|<@|\\^@|(?s:.)");
    private static final Pattern DOLLAR_QUOTE = Pattern.compile("\\$(?:[A-Za-z_]\\w*)?\\$");

    private final String text;
    private final Map<Integer, Tag> tags = new HashMap<>();
    private final List<Token> tokens = new ArrayList<>();
    private final Matcher matcher;
    private int at;

    private Tokens(String text, int start) {
        this.text = text;
        this.matcher = SPACE.matcher(text).useTransparentBounds(true);
        this.at = start;
    }

    /** Jinja inside an SQL string, quoted name or comment stays part of that token. */
    public static List<Token> of(String text) {
        Tokens reader = new Tokens(text, 0);
        Tag.allIn(text).forEach(tag -> reader.tags.put(tag.span().start(), tag));
        while (reader.at < text.length()) {
            reader.readSql();
        }
        return List.copyOf(reader.tokens);
    }

    /** Without space, comments and Jinja that prints nothing. A tag that prints is one word. */
    public static List<Token> code(String text) {
        return List.copyOf(new Code(text, Tag.allIn(text)).tokens());
    }

    /** The tokens of the tag that opens at {@code start}; none if it is never closed. */
    static List<Token> ofTag(String text, int start, String closing) {
        Tokens reader = new Tokens(text, start);
        boolean trims = text.startsWith("-", start + 2) || text.startsWith("+", start + 2);
        reader.take(Kind.SYMBOL, start + (trims ? 3 : 2));
        return reader.readJinjaUntil(closing) ? List.copyOf(reader.tokens) : List.of();
    }

    private boolean readJinjaUntil(String closing) {
        int braces = 0;
        while (at < text.length()) {
            char first = text.charAt(at);
            int closingAt = first == '-' || first == '+' ? at + 1 : at;
            if (braces <= 0 && text.startsWith(closing, closingAt)) {
                take(Kind.SYMBOL, closingAt + 2);
                return true;
            }
            if (first == '\'' || first == '"') {
                take(Kind.STRING, endOfQuoted(at, true));
            } else {
                braces += first == '{' ? 1 : first == '}' ? -1 : 0;
                readPlain();
            }
        }
        return false;
    }

    private void readSql() {
        Tag tag = tags.get(at);
        char first = text.charAt(at);
        if (tag != null) {
            tokens.addAll(tag.tokens());
            at = tag.span().end();
        } else if (text.startsWith("--", at)) {
            take(Kind.COMMENT, endOfLineComment());
        } else if (text.startsWith("/*", at)) {
            take(Kind.COMMENT, endOfBlockComment());
        } else if (first == '\'') {
            take(Kind.STRING, endOfQuoted(at, false));
        } else if ((first == 'e' || first == 'E') && text.startsWith("'", at + 1)) {
            take(Kind.STRING, endOfQuoted(at + 1, true));
        } else if (first == '"' || first == '`') {
            take(Kind.QUOTED_NAME, endOfQuoted(at, false));
        } else if (first != '$' || !takeDollarQuoted()) {
            readPlain();
        }
    }

    private void readPlain() {
        if (!take(Kind.SPACE, SPACE) && !take(Kind.WORD, WORD) && !take(Kind.NUMBER, NUMBER)) {
            take(Kind.SYMBOL, OPERATOR);
        }
    }

    private boolean takeDollarQuoted() {
        Matcher opening = DOLLAR_QUOTE.matcher(text).region(at, text.length());
        int close = opening.lookingAt() ? text.indexOf(opening.group(), opening.end()) : -1;
        if (close >= 0) {
            take(Kind.STRING, close + opening.group().length());
        }
        return close >= 0;
    }

    private int endOfQuoted(int opening, boolean backslashEscapes) {
        char quote = text.charAt(opening);
        int end = opening + 1;
        while (end < text.length()) {
            char next = text.charAt(end);
            if (next == quote && !text.startsWith(String.valueOf(quote), end + 1)) {
                return end + 1;
            }
            end = next == quote || (backslashEscapes && next == '\\') ? end + 2 : after(end);
        }
        return text.length();
    }

    private int endOfLineComment() {
        int end = at;
        while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
            end = after(end);
        }
        return end;
    }

    private int endOfBlockComment() {
        int depth = 0;
        int end = at;
        do {
            int change = text.startsWith("/*", end) ? 1 : text.startsWith("*/", end) ? -1 : 0;
            depth += change;
            end = change == 0 ? after(end) : end + 2;
        } while (depth > 0 && end < text.length());
        return end;
    }

    /** The next position, a whole tag being one step. */
    private int after(int position) {
        Tag tag = tags.get(position);
        return tag == null ? position + 1 : tag.span().end();
    }

    private boolean take(Kind kind, Pattern pattern) {
        boolean found = matcher.usePattern(pattern).region(at, text.length()).lookingAt();
        if (found) {
            take(kind, matcher.end());
        }
        return found;
    }

    private void take(Kind kind, int end) {
        tokens.add(new Token(kind, new Span(at, end), text.substring(at, end)));
        at = end;
    }
}
