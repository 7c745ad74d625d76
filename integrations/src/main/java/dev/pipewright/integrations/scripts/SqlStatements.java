package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.ArrayList;
import java.util.List;

/** Splits a text of several SQL statements. */
public final class SqlStatements {
    private SqlStatements() {}

    /** The tokens of each, without space, comments and the semicolon. */
    public static List<List<Token>> in(String sql) {
        List<List<Token>> statements = new ArrayList<>();
        List<Token> open = new ArrayList<>();
        // In Spark's strings a backslash escapes the quote.
        for (Token token : Tokens.of(sql.replaceAll("\\\\\\\\|(?<!')\\\\'", "__"))) {
            if (token.is(";")) {
                statements.add(open);
                open = new ArrayList<>();
            } else if (token.isCode()) {
                open.add(token);
            }
        }
        statements.add(open);
        statements.removeIf(List::isEmpty);
        return statements;
    }

    /** The index of the parenthesis that closes the one at {@code opening}, or of the last token. */
    public static int closing(List<Token> tokens, int opening) {
        int depth = 0;
        for (int at = opening; at < tokens.size(); at++) {
            depth += tokens.get(at).is("(") ? 1 : tokens.get(at).is(")") ? -1 : 0;
            if (depth == 0) {
                return at;
            }
        }
        return tokens.size() - 1;
    }
}
