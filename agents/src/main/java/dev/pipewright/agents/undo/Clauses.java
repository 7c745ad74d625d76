package dev.pipewright.agents.undo;

import dev.pipewright.integrations.sql.Token;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Cuts a query into the pieces that people change one at a time: select items, conditions, joins, and what separates them. */
final class Clauses {
    private static final Set<String> OPENERS = Set.of(
            "with",
            "select",
            "from",
            "where",
            "group",
            "order",
            "having",
            "qualify",
            "limit",
            "join",
            "left",
            "right",
            "inner",
            "full",
            "cross",
            "on",
            "using",
            "union",
            "except",
            "intersect");
    private static final Set<String> CONTINUATIONS = Set.of("by", "all", "distinct", "outer", "join", "semi", "anti");

    /** The methods of a DataFrame whose arguments people change one at a time, and those that they change whole. */
    private static final Set<String> FRAME_LISTS = Set.of("select", "selectexpr", "agg", "groupby", "orderby", "sql");

    private static final Set<String> FRAME_STEPS = Set.of(
            "withcolumn",
            "withcolumnrenamed",
            "filter",
            "where",
            "join",
            "drop",
            "distinct",
            "dropduplicates",
            "dropna",
            "fillna",
            "limit",
            "union",
            "unionbyname");

    /** The tokens from {@code start} up to {@code end}. */
    record Piece(int start, int end, boolean separates) {}

    private final List<Token> tokens;
    private final Deque<Boolean> openedQuery = new ArrayDeque<>();
    private int nesting;
    private boolean inBetween;

    private Clauses(List<Token> tokens) {
        this.tokens = tokens;
    }

    /** {@code tokens} holds no comments or space. */
    static List<Piece> of(List<Token> tokens) {
        Clauses clauses = new Clauses(tokens);
        List<Piece> pieces = new ArrayList<>();
        for (int at = 0; at < tokens.size(); at++) {
            Piece last = pieces.isEmpty() ? null : pieces.get(pieces.size() - 1);
            boolean continues = last != null
                    && last.separates()
                    && clauses.word(at - 1).matches("[a-z]+")
                    && CONTINUATIONS.contains(clauses.word(at));
            boolean separates = continues || clauses.separates(at);
            if (last != null && (continues || (!separates && !last.separates() && !clauses.isTagEdge(at)))) {
                pieces.set(pieces.size() - 1, new Piece(last.start(), at + 1, separates));
            } else {
                pieces.add(new Piece(at, at + 1, separates));
            }
        }
        return pieces;
    }

    private boolean isTagEdge(int at) {
        return word(at).startsWith("{%") || word(at - 1).endsWith("%}");
    }

    private boolean separates(int at) {
        String word = word(at);
        if (word.startsWith("\n")) {
            // A statement of Python begins, whatever the last one left open.
            openedQuery.clear();
            nesting = 0;
            return true;
        }
        if (word.equals(".") || word.matches("\\w*(\"\"\"|'''|[\"'])")) {
            return nesting == 0
                    && (word.equals(".") ? isFrameStep(at + 1) : tokens.get(at).kind() == Token.Kind.SYMBOL);
        }
        if (word.equals("(")) {
            boolean opensList = (isFrameStep(at - 1) && FRAME_LISTS.contains(word(at - 1)))
                    || (word(at - 1).equals("=") && word(at - 3).startsWith("\n"));
            boolean query =
                    nesting == 0 && (opensList || Set.of("select", "with").contains(word(at + 1)));
            openedQuery.push(query);
            nesting += query ? 0 : 1;
            return query;
        }
        if (word.equals(")")) {
            boolean query = openedQuery.isEmpty() || openedQuery.pop();
            nesting = query ? 0 : Math.max(0, nesting - 1);
            return query;
        }
        if (word.matches("case|\\[|\\{[{%]?[-+]?")) {
            nesting++;
        } else if (word.matches("end|]|[-+]?[}%]?}")) {
            nesting = Math.max(0, nesting - 1);
        }
        if (nesting > 0 || word(at - 1).equals(".")) {
            return false;
        }
        if (word.equals("between") || (inBetween && word.equals("and"))) {
            inBetween = word.equals("between");
            return false;
        }
        boolean isFunction = word.matches("left|right") && word(at + 1).equals("(");
        boolean isComparison = word.equals("from") && word(at - 1).equals("distinct");
        return word.matches(",|;|and|or") || (OPENERS.contains(word) && !isFunction && !isComparison);
    }

    private boolean isFrameStep(int at) {
        return word(at - 1).equals(".")
                && word(at + 1).equals("(")
                && (FRAME_LISTS.contains(word(at)) || FRAME_STEPS.contains(word(at)));
    }

    private String word(int at) {
        return at < 0 || at >= tokens.size() ? "" : tokens.get(at).text().toLowerCase(Locale.ROOT);
    }
}
