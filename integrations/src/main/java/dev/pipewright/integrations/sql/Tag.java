package dev.pipewright.integrations.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One Jinja tag. Jinja runs before SQL is read, so tags count inside SQL's strings and comments too. */
record Tag(Kind kind, Span span, List<Token> tokens) {
    /** An opening that is never closed is read to the end of the text, so many would take quadratic time. */
    private static final int MAX_UNCLOSED = 10;

    enum Kind {
        EXPRESSION,
        STATEMENT,
        COMMENT
    }

    /** Every complete tag of a text, in order. An opening that is never closed is plain text. */
    static List<Tag> allIn(String text) {
        List<Tag> tags = new ArrayList<>();
        boolean raw = false;
        int at = text.indexOf('{');
        int unclosed = 0;
        while (at >= 0 && unclosed < MAX_UNCLOSED) {
            Tag tag = startingAt(text, at);
            if (tag != null && (!raw || tag.keyword().equals("endraw"))) {
                tags.add(tag);
                raw = tag.keyword().equals("raw");
                at = text.indexOf('{', tag.span.end());
            } else {
                unclosed += tag == null
                                && Stream.of("{{", "{%", "{#")
                                        .anyMatch(text.substring(at, Math.min(at + 2, text.length()))::equals)
                        ? 1
                        : 0;
                at = text.indexOf('{', at + 1);
            }
        }
        return tags;
    }

    private static @Nullable Tag startingAt(String text, int start) {
        if (text.startsWith("{#", start)) {
            int close = text.indexOf("#}", start + 2);
            if (close < 0) {
                return null;
            }
            Span span = new Span(start, close + 2);
            return new Tag(Kind.COMMENT, span, List.of(new Token(Token.Kind.COMMENT, span, span.in(text))));
        }
        boolean expression = text.startsWith("{{", start);
        if (!expression && !text.startsWith("{%", start)) {
            return null;
        }
        List<Token> tokens = Tokens.ofTag(text, start, expression ? "}}" : "%}");
        if (tokens.isEmpty()) {
            return null;
        }
        Span span = tokens.get(0).span().through(tokens.get(tokens.size() - 1).span());
        return new Tag(expression ? Kind.EXPRESSION : Kind.STATEMENT, span, tokens);
    }

    /** What stands between the delimiters, without space. */
    List<Token> code() {
        return kind == Kind.COMMENT
                ? List.of()
                : tokens.subList(1, tokens.size() - 1).stream()
                        .filter(Token::isCode)
                        .toList();
    }

    /** A statement's first word, such as {@code if}; empty for other tags. */
    String keyword() {
        List<Token> code = kind == Kind.STATEMENT ? code() : List.of();
        return code.isEmpty() ? "" : code.get(0).text();
    }
}
