package dev.pipewright.integrations.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The tokens that matter to SQL, for looking around a place in a model. A printing Jinja tag is one word. */
final class Code {
    private static final Token EDGE = new Token(Token.Kind.SYMBOL, new Span(0, 0), ";");

    private final List<Token> tokens = new ArrayList<>();
    private final int[] groupEnds;

    Code(String text, List<Tag> tags) {
        Map<Integer, Tag> byStart = new HashMap<>();
        tags.forEach(tag -> byStart.put(tag.span().start(), tag));
        int resumeAt = 0;
        for (Token token : Tokens.of(text)) {
            Tag tag = byStart.get(token.span().start());
            if (tag != null) {
                resumeAt = tag.span().end();
                if (tag.kind() == Tag.Kind.EXPRESSION && !Template.isSilent(tag)) {
                    tokens.add(new Token(Token.Kind.WORD, tag.span(), tag.span().in(text)));
                }
            } else if (token.isCode() && token.span().start() >= resumeAt) {
                tokens.add(token);
            }
        }
        groupEnds = groupEnds();
    }

    static boolean isTag(Token token) {
        return token.text().startsWith("{{");
    }

    List<Token> tokens() {
        return tokens;
    }

    /** Beyond either end the statement is over, so there is a semicolon. */
    Token get(int index) {
        return index < 0 || index >= tokens.size() ? EDGE : tokens.get(index);
    }

    /** The first token that ends after the offset. */
    int indexAt(int offset) {
        int low = 0;
        int high = tokens.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (tokens.get(middle).span().end() <= offset) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    boolean isOneOf(int index, Set<String> wordsOrSymbols) {
        return wordsOrSymbols.contains(Names.fold(get(index).text()));
    }

    /** From the index on, the first token that closes the parentheses around it or ends the text. */
    int endOfGroup(int index) {
        return groupEnds[Math.max(0, Math.min(index, tokens.size()))];
    }

    private int[] groupEnds() {
        int[] ends = new int[tokens.size() + 1];
        ends[tokens.size()] = tokens.size();
        for (int at = tokens.size() - 1; at >= 0; at--) {
            int next = get(at).is("(") ? Math.min(ends[at + 1] + 1, tokens.size()) : at + 1;
            ends[at] = get(at).is(")") ? at : ends[next];
        }
        return ends;
    }

    /** The nearest such keyword before the index within the same parentheses, or -1. */
    int previous(int index, Set<String> keywords) {
        int depth = 0;
        for (int at = index - 1; at >= 0 && depth >= 0; at--) {
            depth += get(at).is(")") ? 1 : get(at).is("(") ? -1 : 0;
            if (depth == 0 && isOneOf(at, keywords)) {
                return at;
            }
        }
        return -1;
    }

    /** The last token of the dotted name that starts at the index. */
    int endOfName(int index) {
        int last = index;
        while (get(last + 1).is(".") && get(last + 2).isName()) {
            last += 2;
        }
        return last;
    }

    /** Keywords in the case in which the model writes its own. */
    String keyword(String lowerCase) {
        boolean upper = tokens.stream()
                .filter(token -> token.is("select") || token.is("from"))
                .findFirst()
                .filter(token -> token.text().equals(token.text().toUpperCase(Locale.ROOT)))
                .isPresent();
        return upper ? lowerCase.toUpperCase(Locale.ROOT) : lowerCase;
    }

    /** A table's name or alias, quoted as the model quotes it. */
    String spelling(String name, Dialect dialect) {
        return tokens.stream()
                .filter(token -> token.isName() && token.value().equals(name) && !Names.isReserved(token))
                .map(Token::text)
                .findFirst()
                .orElseGet(() -> Names.quoteIfNeeded(name, dialect));
    }
}
