package dev.pipewright.integrations.python;

import dev.pipewright.integrations.sql.Span;

/** One piece of Python text, exactly as written. Space is not a token. */
public record PythonToken(Kind kind, Span span, String text) {
    public enum Kind {
        NAME,
        NUMBER,
        STRING,
        SYMBOL,
        COMMENT,
        /** The end of a logical line: not one inside brackets or after a backslash. */
        END
    }

    /** Whether it is this keyword or symbol. */
    public boolean is(String wordOrSymbol) {
        return (kind == Kind.NAME || kind == Kind.SYMBOL) && text.equals(wordOrSymbol);
    }
}
