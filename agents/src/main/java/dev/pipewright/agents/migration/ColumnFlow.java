package dev.pipewright.agents.migration;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * Which names a script computes from which, in SQL, in PySpark and in the SQL within it. It reads words and brackets,
 * so it works on broken code, and takes all columns of one name for one. It only ranks; trials decide.
 */
final class ColumnFlow {
    private static final Pattern COMMENT = Pattern.compile("(?m)(?:^|(?<=\\s))(?:#|--)(?! ?MAGIC).*");
    private static final Pattern PIECE = Pattern.compile("(?m:^\\w+[ \\t]*=(?!=))|[\\p{L}_][\\p{L}\\p{N}_]*|[(),;]");
    private static final Pattern COLUMN_VARIABLE =
            Pattern.compile("(?m)^[ \\t]*(\\w+)[ \\t]*=(?!=)(.*(?:\\R[ \\t]+[^\\r\\n=]*$)*)");
    private static final Pattern HANDLES_ROWS =
            Pattern.compile("\\bspark\\.|\\.(select|withColumn|join|filter|where|agg|union)");
    private static final Set<String> CHOOSE_ROWS =
            Set.of("where", "on", "having", "qualify", "group", "filter", "join", "groupby", "dropduplicates", "using");
    private static final Set<String> END_A_CONDITION = Set.of("select", "withcolumn", "agg", ";");

    private final Map<String, Set<String>> feeds = new HashMap<>();
    private final Set<String> choosing = new HashSet<>();
    private final List<String> pieces;

    ColumnFlow(String text) {
        String code = COMMENT.matcher(text).replaceAll("");
        pieces = piecesOf(code);
        for (int at = 0; at + 1 < pieces.size(); at++) {
            String piece = pieces.get(at);
            String named = at + 2 < pieces.size() ? pieces.get(at + 2) : "";
            switch (piece) {
                case "as" -> link(itemBefore(at), pieces.get(at + 1));
                case "alias" -> link(itemBefore(at), named);
                case "withcolumn" -> link(restAfter(at + 2, Set.of()), named);
                case "withcolumnrenamed" -> restAfter(at + 2, Set.of()).forEach(other -> link(List.of(named), other));
                default -> {
                    if (CHOOSE_ROWS.contains(piece)) {
                        choosing.addAll(restAfter(
                                pieces.get(at + 1).equals("(") && !piece.matches("on|having|qualify") ? at + 2 : at + 1,
                                END_A_CONDITION));
                    }
                }
            }
        }
        COLUMN_VARIABLE
                .matcher(code)
                .results()
                .filter(variable -> !HANDLES_ROWS.matcher(variable.group(2)).find())
                .forEach(variable ->
                        link(piecesOf(variable.group(2)), variable.group(1).toLowerCase(Locale.ROOT)));
    }

    /** These names and all that are computed from them, in lower case. */
    Set<String> reach(Collection<String> names) {
        Set<String> reached = new TreeSet<>();
        Deque<String> waiting = new ArrayDeque<>(names);
        while (!waiting.isEmpty()) {
            String name = waiting.pop().toLowerCase(Locale.ROOT);
            if (reached.add(name)) {
                waiting.addAll(feeds.getOrDefault(name, Set.of()));
            }
        }
        return reached;
    }

    /** Whether a filter, a join or a grouping depends on one of them. */
    boolean choosesRows(Set<String> names) {
        return !Collections.disjoint(choosing, names);
    }

    private static List<String> piecesOf(String code) {
        return PIECE.matcher(code)
                .results()
                .map(piece -> piece.group().endsWith("=") ? ";" : piece.group().toLowerCase(Locale.ROOT))
                .toList();
    }

    private void link(List<String> sources, String name) {
        if (isWord(name)) {
            sources.stream()
                    .filter(ColumnFlow::isWord)
                    .forEach(source -> feeds.computeIfAbsent(source, key -> new HashSet<>())
                            .add(name));
        }
    }

    private static boolean isWord(String piece) {
        return !"(),;".contains(piece);
    }

    /** Back to the comma or bracket at which an item of a list begins. */
    private List<String> itemBefore(int end) {
        int start = end;
        for (int depth = 0; start > 0; start--) {
            String piece = pieces.get(start - 1);
            depth += piece.equals(")") ? 1 : piece.equals("(") ? -1 : 0;
            if (depth < 0 || (depth == 0 && piece.matches("[,;]|select|from|join"))) {
                break;
            }
        }
        return pieces.subList(start, end);
    }

    /** On to the bracket that closes around it. */
    private List<String> restAfter(int from, Set<String> stops) {
        int start = Math.min(from, pieces.size());
        int end = start;
        for (int depth = 0; end < pieces.size(); end++) {
            String piece = pieces.get(end);
            depth += piece.equals("(") ? 1 : piece.equals(")") ? -1 : 0;
            if (depth < 0 || (depth == 0 && stops.contains(piece))) {
                break;
            }
        }
        return pieces.subList(start, end);
    }
}
