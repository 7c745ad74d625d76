package dev.pipewright.agents.undo;

import dev.pipewright.agents.undo.Clauses.Piece;
import dev.pipewright.integrations.sql.Token;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A filter that was dropped beside one that was added looks like one changed filter, and undoing it loses the new one. */
public final class SwappedConditions {
    private static final Set<String> BEFORE_A_CONDITION = Set.of("where", "and", "having", "qualify");
    private static final Set<String> KEYWORDS =
            Set.of("is", "not", "null", "in", "between", "and", "like", "true", "false", "date", "interval");

    private SwappedConditions() {}

    public static List<String> withBoth(String broken, String undone) {
        return withBoth("model.sql", broken, undone);
    }

    /** The undone text with a lost condition kept beside a restored one, for each such pair that shares no column. */
    public static List<String> withBoth(String path, String broken, String undone) {
        Code was = Code.of(path, broken);
        Code is = Code.of(path, undone);
        List<String> texts = new ArrayList<>();
        for (Piece restored : onlyIn(is, was)) {
            for (Piece lost : onlyIn(was, is)) {
                if (Collections.disjoint(columns(is, restored), columns(was, lost))) {
                    texts.add(new StringBuilder(undone)
                            .insert(is.gapStart(restored.end()), " and " + was.slice(lost.start(), lost.end()))
                            .toString());
                }
            }
        }
        return texts;
    }

    private static List<Piece> onlyIn(Code code, Code other) {
        List<List<String>> others = conditions(other).stream()
                .map(piece -> other.keys(piece.start(), piece.end()))
                .toList();
        return conditions(code).stream()
                .filter(piece -> !others.contains(code.keys(piece.start(), piece.end())))
                .toList();
    }

    private static List<Piece> conditions(Code code) {
        return Clauses.of(code.tokens()).stream()
                .filter(piece -> !piece.separates()
                        && piece.start() > 0
                        && BEFORE_A_CONDITION.contains(
                                code.keys(piece.start() - 1, piece.start()).get(0)))
                .toList();
    }

    private static Set<String> columns(Code code, Piece piece) {
        List<Token> tokens = code.tokens();
        return IntStream.range(piece.start(), piece.end())
                .filter(at -> tokens.get(at).isName()
                        && (at + 1 == piece.end() || !tokens.get(at + 1).text().matches("[.(]")))
                .mapToObj(at -> tokens.get(at).value().toLowerCase(Locale.ROOT))
                .filter(name -> !KEYWORDS.contains(name))
                .collect(Collectors.toSet());
    }
}
