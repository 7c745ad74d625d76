package dev.pipewright.agents.undo;

import com.github.difflib.DiffUtils;
import dev.pipewright.agents.undo.Clauses.Piece;
import dev.pipewright.integrations.text.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** What changed in one file between good and broken code, found twice: piece by piece, and token by token. */
final class FileChanges {
    private static final long MAX_ALIGNED_CELLS = 4_000_000;
    private static final Set<String> WRAPPERS =
            Set.of("round", "cast", "coalesce", "nullif", "floor", "ceil", "abs", "trim");

    private static final Comparator<Atom> IN_ORDER =
            Comparator.comparingInt(Atom::start).thenComparingInt(Atom::end).thenComparingInt(Atom::oldStart);

    private final String path;
    private final Code good;
    private final Code broken;

    FileChanges(String path, String good, String broken) {
        this.path = path;
        this.good = Code.of(path, good);
        this.broken = Code.of(path, broken);
    }

    String path() {
        return path;
    }

    /** Blind to structure, so it still works when the syntax is broken. */
    List<Atom> tokenChanges() {
        return atoms(0, good.tokens().size(), 0, broken.tokens().size());
    }

    /** One list of atoms for each select item, condition or join that changed, came or went. */
    List<List<Atom>> pieceChanges() {
        List<Piece> olds = Clauses.of(good.tokens());
        List<Piece> news = Clauses.of(broken.tokens());
        if ((long) olds.size() * news.size() > MAX_ALIGNED_CELLS) {
            return tokenChanges().stream().map(List::of).toList();
        }
        List<List<String>> oldKeys = olds.stream()
                .map(piece -> good.keys(piece.start(), piece.end()))
                .toList();
        List<List<String>> newKeys = news.stream()
                .map(piece -> broken.keys(piece.start(), piece.end()))
                .toList();
        double[][] best = new double[olds.size() + 1][news.size() + 1];
        for (int i = olds.size() - 1; i >= 0; i--) {
            for (int j = news.size() - 1; j >= 0; j--) {
                double paired = olds.get(i).separates() != news.get(j).separates()
                        ? 0
                        : best[i + 1][j + 1]
                                + likeness(
                                        oldKeys.get(i),
                                        newKeys.get(j),
                                        olds.get(i).separates());
                best[i][j] = Math.max(paired, Math.max(best[i + 1][j], best[i][j + 1]));
            }
        }
        List<List<Atom>> changes = new ArrayList<>();
        for (int i = 0, j = 0; i < olds.size() || j < news.size(); ) {
            int oldAt = i < olds.size() ? olds.get(i).start() : good.tokens().size();
            int newAt = j < news.size() ? news.get(j).start() : broken.tokens().size();
            boolean pairs = i < olds.size()
                    && j < news.size()
                    && olds.get(i).separates() == news.get(j).separates()
                    && best[i][j]
                            == best[i + 1][j + 1]
                                    + likeness(
                                            oldKeys.get(i),
                                            newKeys.get(j),
                                            olds.get(i).separates());
            if (pairs) {
                changes.add(
                        atoms(oldAt, olds.get(i++).end(), newAt, news.get(j++).end()));
            } else if (j == news.size() || (i < olds.size() && best[i][j] == best[i + 1][j])) {
                // A piece goes together with its separator.
                i += i + 1 < olds.size()
                                && best[i][j] == best[i + 2][j]
                                && olds.get(i).separates() != olds.get(i + 1).separates()
                        ? 2
                        : 1;
                changes.add(List.of(new Atom(good, oldAt, olds.get(i - 1).end(), broken, newAt, newAt)));
            } else {
                j += j + 1 < news.size()
                                && best[i][j] == best[i][j + 2]
                                && news.get(j).separates() != news.get(j + 1).separates()
                        ? 2
                        : 1;
                changes.add(List.of(new Atom(
                        good, oldAt, oldAt, broken, newAt, news.get(j - 1).end())));
            }
        }
        changes.removeIf(List::isEmpty);
        news.forEach(piece -> joinWhereASeparatorWasLost(piece, changes));
        return List.copyOf(changes);
    }

    /** A lost comma fuses two pieces, which then look like one changed and one deleted. Undoing either alone repeats a column. */
    private void joinWhereASeparatorWasLost(Piece piece, List<List<Atom>> changes) {
        List<List<Atom>> within = changes.stream()
                .filter(change ->
                        change.stream().allMatch(atom -> atom.start() >= piece.start() && atom.end() <= piece.end()))
                .toList();
        if (within.size() != 2) {
            return;
        }
        Atom first = within.get(0).get(0);
        Atom last = within.get(1).get(within.get(1).size() - 1);
        List<Atom> joined = atoms(first.oldStart(), last.oldEnd(), first.start(), last.end());
        int at = changes.indexOf(within.get(0));
        if (changes.indexOf(within.get(1)) == at + 1
                && joined.stream().anyMatch(atom -> atom.is().isEmpty() && atom.isSlip())) {
            changes.set(at, joined);
            changes.remove(at + 1);
        }
    }

    /** The broken text with these changes undone, and every other byte as it is. */
    String undo(Collection<Atom> atoms) {
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (Atom atom : atoms.stream().sorted(IN_ORDER).toList()) {
            Atom.Splice splice = atom.undo();
            append(text, broken.text().substring(copied, Math.max(copied, splice.start())));
            append(text, splice.text());
            copied = Math.max(copied, splice.end());
        }
        append(text, broken.text().substring(copied));
        return text.toString();
    }

    /** Two neighbouring splices can each count on the other for the space between them. */
    private static void append(StringBuilder text, String next) {
        boolean wouldFuse = !text.isEmpty()
                && !next.isEmpty()
                && ("" + text.charAt(text.length() - 1) + next.charAt(0)).matches("[\\p{L}\\p{N}_']{2}|[<>=!|-]{2}");
        text.append(wouldFuse ? " " : "").append(next);
    }

    /** Whether the text is the broken code with some of its changes undone, and nothing else. */
    boolean isPartialUndo(String text) {
        List<String> keys = Code.of(path, text).keys();
        return follows(keys, tokenChanges())
                || follows(keys, pieceChanges().stream().flatMap(List::stream).toList())
                || follows(
                        keys,
                        new Moves(this)
                                .kept().stream()
                                        .flatMap(List::stream)
                                        .sorted(IN_ORDER)
                                        .toList());
    }

    private boolean follows(List<String> keys, List<Atom> atoms) {
        Set<Integer> reached = Set.of(0);
        int at = 0;
        for (Atom atom : atoms) {
            Set<Integer> before = advance(keys, reached, broken.keys(at, atom.start()));
            reached = advance(keys, before, atom.was());
            reached.addAll(advance(keys, before, atom.is()));
            at = atom.end();
        }
        return advance(keys, reached, broken.keys(at, broken.tokens().size())).contains(keys.size());
    }

    private static Set<Integer> advance(List<String> keys, Set<Integer> positions, List<String> expected) {
        return positions.stream()
                .filter(at -> at + expected.size() <= keys.size()
                        && keys.subList(at, at + expected.size()).equals(expected))
                .map(at -> at + expected.size())
                .collect(Collectors.toCollection(HashSet::new));
    }

    List<Atom> atoms(int oldStart, int oldEnd, int start, int end) {
        List<Atom> atoms = new ArrayList<>(
                DiffUtils.diff(good.keys(oldStart, oldEnd), broken.keys(start, end)).getDeltas().stream()
                        .map(delta -> {
                            int from = oldStart + delta.getSource().getPosition();
                            int to = start + delta.getTarget().getPosition();
                            return new Atom(
                                    good,
                                    from,
                                    from + delta.getSource().size(),
                                    broken,
                                    to,
                                    to + delta.getTarget().size());
                        })
                        .flatMap(Atom::split)
                        .toList());
        for (int at = 0; at + 1 < atoms.size(); at++) {
            Atom name = atoms.get(at);
            Atom inner = atoms.get(at + 1);
            // From sum(x) to round(avg(x), 2): it is avg that replaced sum, and round that was added.
            if (name.was().size() == 1
                    && name.is().size() == 1
                    && WRAPPERS.contains(name.is().get(0))
                    && inner.isInsertion()
                    && inner.start() == name.end() + 1
                    && inner.is().size() == 2
                    && inner.is().get(1).equals("(")
                    && broken.tokens().get(name.end()).is("(")) {
                atoms.set(at, new Atom(good, name.oldStart(), name.oldStart(), broken, name.start(), inner.start()));
                atoms.set(
                        at + 1,
                        new Atom(good, name.oldStart(), name.oldEnd(), broken, inner.start(), inner.start() + 1));
            }
        }
        return atoms;
    }

    /** Whole sixty-fourths, so that sums are exact and can be compared. */
    private static double likeness(List<String> one, List<String> other, boolean separators) {
        if (one.equals(other)) {
            return separators ? 0.5 : 3;
        }
        if (separators) {
            return one.get(one.size() - 1).equals(other.get(other.size() - 1))
                            || one.get(0).equals(other.get(0))
                    ? 0.25
                    : 1 / 64.0;
        }
        long common = one.stream()
                .filter(key -> other.contains(key)
                        || (other.size() < 4 && other.stream().anyMatch(word -> Spelling.isNear(key, word))))
                .count();
        // The same alias is the same select item, however much else changed.
        double sameEnd = one.get(one.size() - 1).equals(other.get(other.size() - 1))
                        && !one.get(one.size() - 1).equals(")")
                ? 1
                : 0;
        return sameEnd + Math.min(96, 2 + 96 * common / Math.max(one.size(), other.size())) / 64.0;
    }
}
