package dev.pipewright.agents.knowledge;

import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.Tokens;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The tokens of some SQL without its comments and spaces, and just enough grammar to tell where an expression ends. */
public final class Lexed {
    private static final Pattern OPENING = Pattern.compile("[(\\[{]|\\{[{%][-+]?|case");
    private static final Pattern CLOSING = Pattern.compile("[)\\]}]|[-+]?[}%]}|end");

    /** No expression goes on past one of these. */
    private static final Set<String> STOPS = words(
            ", ; select from where group order having qualify window limit offset join inner left right full cross"
                    + " natural outer on using union intersect except as when then else with by asc desc");

    private static final Set<String> OTHER_KEYWORDS = words(
            "and or not is null in like ilike between distinct all any exists over partition filter interval true false");

    private final String text;
    private final List<Token> tokens;
    private final List<String> keys;
    private final int[] partners;

    private Lexed(String text) {
        this.text = text;
        this.tokens = Tokens.of(text).stream().filter(Token::isCode).toList();
        this.keys = tokens.stream()
                .map(token -> token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.NUMBER
                        ? token.text().toLowerCase(Locale.ROOT)
                        : token.text())
                .toList();
        this.partners = new int[tokens.size()];
        Arrays.fill(partners, -1);
        Deque<Integer> open = new ArrayDeque<>();
        for (int at = 0; at < size(); at++) {
            if (opens(at)) {
                open.push(at);
            } else if (closes(at) && !open.isEmpty() && is(at, "end") == is(open.peek(), "case")) {
                partners[at] = open.pop();
                partners[partners[at]] = at;
            }
        }
    }

    public static Lexed of(String text) {
        return new Lexed(text);
    }

    public String text() {
        return text;
    }

    public int size() {
        return tokens.size();
    }

    public Token token(int at) {
        return tokens.get(at);
    }

    /** Equal for code that differs only in case, spacing and comments. */
    public List<String> keys() {
        return keys;
    }

    public boolean is(int at, String key) {
        return at >= 0 && at < size() && keys.get(at).equals(key);
    }

    /** The tokens from one up to another, as written. */
    public String text(int from, int to) {
        return from == to
                ? ""
                : token(from).span().through(token(to - 1).span()).in(text);
    }

    /** The spaces and comments before a token; none at either end of the text. */
    public String gapBefore(int at) {
        return at == 0 || at == size()
                ? ""
                : text.substring(token(at - 1).span().end(), token(at).span().start());
    }

    /** The other end of a bracket, a Jinja tag or a {@code case}; -1 if there is none. */
    public int partner(int at) {
        return partners[at];
    }

    public boolean isBalanced() {
        return IntStream.range(0, size()).noneMatch(at -> (opens(at) || closes(at)) && partners[at] < 0);
    }

    public boolean isKeyword(int at) {
        return !is(at - 1, ".") && (stops(at) || OTHER_KEYWORDS.contains(keys.get(at)));
    }

    /** Whether this names a function, and its arguments follow. */
    public boolean isCall(int at) {
        return at >= 0 && is(at + 1, "(") && token(at).isName() && !isKeyword(at) && !opens(at) && !closes(at);
    }

    /** Past one token or one pair of brackets; -1 where an expression cannot go on. */
    public int step(int at) {
        if (at >= size() || closes(at) || (stops(at) && !is(at - 1, "."))) {
            return -1;
        }
        return !opens(at) ? at + 1 : partners[at] < 0 ? -1 : partners[at] + 1;
    }

    /** Past the longest expression that starts here. */
    public int expressionEnd(int from) {
        int end = from;
        while (step(end) > 0) {
            end = step(end);
        }
        return end;
    }

    /** Past the name, literal, call or bracket that starts here, with its fields and casts; -1 if none starts here. */
    public int operandEnd(int from) {
        if (from >= size()
                || is(from - 1, ".")
                || is(from - 1, "::")
                || isCall(from - 1)
                || isKeyword(from)
                || (token(from).kind() == Token.Kind.SYMBOL && !opens(from))) {
            return -1;
        }
        int end = step(from);
        while (end > 0) {
            boolean joins = is(end, ".") || is(end, "::");
            int next = joins ? step(end + 1) : isCall(end - 1) || is(end, "[") ? step(end) : -1;
            if (next < 0) {
                break;
            }
            end = next;
        }
        return end;
    }

    private boolean stops(int at) {
        return STOPS.contains(keys.get(at)) && !((is(at, "left") || is(at, "right")) && is(at + 1, "("));
    }

    private boolean opens(int at) {
        return OPENING.matcher(keys.get(at)).matches() && !is(at - 1, ".");
    }

    private boolean closes(int at) {
        return CLOSING.matcher(keys.get(at)).matches() && !is(at - 1, ".");
    }

    private static Set<String> words(String spaced) {
        return Set.of(spaced.split(" "));
    }
}
