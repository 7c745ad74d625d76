package dev.pipewright.integrations.sql.syntax;

import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.syntax.Node.Kind;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;

/** A position among the tokens of a text, and the making of nodes from what has been read. */
final class Cursor {
    private static final int DEEPEST = 120;

    private final String text;
    private final List<Token> tokens;
    private int at;
    private int depth;

    Cursor(String text, List<Token> tokens) {
        this.text = text;
        this.tokens = tokens;
    }

    /** Beyond the end the statement is over, so there is a semicolon. */
    Token peek(int ahead) {
        return at + ahead < tokens.size()
                ? tokens.get(at + ahead)
                : new Token(Token.Kind.SYMBOL, new Span(text.length(), text.length()), ";");
    }

    Token peek() {
        return peek(0);
    }

    Token next() {
        Token next = peek();
        at = Math.min(at + 1, tokens.size());
        return next;
    }

    int position() {
        return at;
    }

    boolean isDone() {
        return at >= tokens.size();
    }

    /** Whether these words or symbols, which spaces separate, come next. */
    boolean sees(String words) {
        int ahead = 0;
        for (int from = 0; from < words.length(); ahead++) {
            int space = words.indexOf(' ', from);
            int to = space < 0 ? words.length() : space;
            if (!peek(ahead).is(words.substring(from, to))) {
                return false;
            }
            from = to + 1;
        }
        return true;
    }

    boolean seesOneOf(Set<String> words) {
        return words.contains(peek().text().toLowerCase(Locale.ROOT));
    }

    boolean seesEnd() {
        return sees(")") || sees(";");
    }

    boolean take(String words) {
        boolean found = sees(words);
        if (found) {
            at = Math.min(at + (int) words.chars().filter(each -> each == ' ').count() + 1, tokens.size());
        }
        return found;
    }

    /** The first that comes next; empty if none does. */
    String takeOneOf(List<String> choices) {
        for (String choice : choices) {
            if (take(choice)) {
                return choice;
            }
        }
        return "";
    }

    /** One token, or all that it opens. */
    void skip() {
        int open = 0;
        do {
            Token token = next();
            open += token.is("(") || token.is("[") || token.is("{")
                    ? 1
                    : token.is(")") || token.is("]") || token.is("}") ? -1 : 0;
        } while (open > 0 && !sees(";"));
    }

    /** Past the parenthesis that closes the open one. */
    void close() {
        while (!seesEnd()) {
            skip();
        }
        take(")");
    }

    /** What is nested too deeply for the stack is skipped. */
    Node nested(Supplier<Node> reading) {
        if (depth >= DEEPEST) {
            int start = at;
            while (!seesEnd()) {
                skip();
            }
            return node(Kind.OTHER, start, List.of());
        }
        depth++;
        Node node = reading.get();
        depth--;
        return node;
    }

    /** From the token at a position through the last one that was read. */
    Span since(int start) {
        int end = at == 0 ? 0 : tokens.get(at - 1).span().end();
        return new Span(start < at ? tokens.get(start).span().start() : end, end);
    }

    Node node(Kind kind, int start, List<Node> children) {
        return node(kind, "", "", since(start), start, children);
    }

    Node node(Kind kind, String name, String label, Span head, int start, List<Node> children) {
        return new Node(kind, name, label, head, since(start), children, text);
    }

    String textSince(int start) {
        return since(start).in(text);
    }
}
