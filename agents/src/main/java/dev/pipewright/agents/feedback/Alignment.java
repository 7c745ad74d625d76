package dev.pipewright.agents.feedback;

import com.github.difflib.DiffUtils;
import com.github.difflib.patch.AbstractDelta;
import dev.pipewright.agents.knowledge.Lexed;
import dev.pipewright.integrations.sql.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Two versions of a file side by side, token by token. A row is a token that stayed, or a run of them that changed. */
final class Alignment {
    private static final int MAX_CALL_TOKENS = 60;

    private final Lexed before;
    private final Lexed after;

    /** Where each row starts in the two versions, and where the last one ends. */
    private final List<Row> rows = new ArrayList<>();

    private record Row(int before, int after, boolean changed) {}

    /** Rows from one up to another. */
    record Window(int from, int to) {}

    /** The tokens of one version that a window covers. */
    record Slice(Lexed file, int from, int to) {
        String text() {
            return file.text(from, to);
        }

        List<String> keys() {
            return file.keys().subList(from, to);
        }

        int line(int token) {
            return file.token(token).span().line(file.text());
        }

        /** Whether a bracket, a call or a dotted name starts before it and ends within. */
        private boolean isCutOnTheLeft() {
            return from < to
                    && (IntStream.range(from, to).map(file::partner).anyMatch(other -> other >= 0 && other < from)
                            || file.isCall(from - 1)
                            || file.is(from, ".")
                            || file.is(from - 1, "."));
        }

        private boolean isCutOnTheRight() {
            return from < to
                    && (IntStream.range(from, to).anyMatch(at -> file.partner(at) >= to)
                            || file.isCall(to - 1)
                            || file.is(to, ".")
                            || file.is(to - 1, "."));
        }
    }

    Alignment(String oldText, String newText) {
        this.before = Lexed.of(oldText);
        this.after = Lexed.of(newText);
        int old = 0;
        int now = 0;
        for (AbstractDelta<String> delta : DiffUtils.diff(withNamedBrackets(before), withNamedBrackets(after))
                .getDeltas()) {
            while (old < delta.getSource().getPosition()) {
                rows.add(new Row(old++, now++, false));
            }
            rows.add(new Row(old, now, true));
            old += delta.getSource().size();
            now += delta.getTarget().size();
        }
        while (old <= before.size()) {
            rows.add(new Row(old++, now++, false));
        }
    }

    /** So that the bracket which ends one call is not taken for another's. */
    private static List<String> withNamedBrackets(Lexed file) {
        return IntStream.range(0, file.size())
                .mapToObj(at -> {
                    int function = Math.min(at, file.partner(at)) - 1;
                    return file.keys().get(at)
                            + (file.isCall(function) ? file.keys().get(function) : "");
                })
                .toList();
    }

    /** The first change at or after a row. */
    Optional<Window> nextChange(int from) {
        return IntStream.range(from, size())
                .filter(this::isChanged)
                .mapToObj(row -> new Window(row, row + 1))
                .findFirst();
    }

    Slice before(Window window) {
        return new Slice(
                before, rows.get(window.from()).before(), rows.get(window.to()).before());
    }

    Slice after(Window window) {
        return new Slice(
                after, rows.get(window.from()).after(), rows.get(window.to()).after());
    }

    /** With this many more rows on each side, and then as many as it takes to cut through nothing in either version. */
    Window widen(Window window, int left, int right) {
        Window wider = new Window(Math.max(0, window.from() - left), Math.min(size(), window.to() + right));
        while (true) {
            if (wider.from() > 0
                    && (isChanged(wider.from() - 1)
                            || before(wider).isCutOnTheLeft()
                            || after(wider).isCutOnTheLeft())) {
                wider = new Window(wider.from() - 1, wider.to());
            } else if (wider.to() < size()
                    && (isChanged(wider.to())
                            || before(wider).isCutOnTheRight()
                            || after(wider).isCutOnTheRight())) {
                wider = new Window(wider.from(), wider.to() + 1);
            } else {
                return wider;
            }
        }
    }

    /** As a person would quote it: with the whole call that it is an argument of, and the whole of a phrase like {@code union all}. */
    Window inContext(Window window) {
        Slice old = before(window);
        boolean isWholeCall =
                old.from() < old.to() && before.isCall(old.from()) && before.partner(old.from() + 1) == old.to() - 1;
        for (int open = old.from() - 1; open >= 0 && !isWholeCall; open--) {
            if (before.partner(open) >= old.to()) {
                if (before.isCall(open - 1) && before.partner(open) - open <= MAX_CALL_TOKENS) {
                    return widen(window, window.from() - rowOf(open), 0);
                }
                break;
            }
        }
        Window phrase = window;
        while (phrase.from() > 0
                && isInPhrase(before(phrase).from() - 1)
                && isInPhrase(before(phrase).from())) {
            phrase = widen(phrase, 1, 0);
        }
        while (phrase.to() < size()
                && isInPhrase(before(phrase).to() - 1)
                && isInPhrase(before(phrase).to())) {
            phrase = widen(phrase, 0, 1);
        }
        return phrase;
    }

    private boolean isInPhrase(int token) {
        return token >= 0
                && token < before.size()
                && before.token(token).kind() == Token.Kind.WORD
                && before.isKeyword(token)
                && !Abstraction.isCommonplace(before.keys().get(token));
    }

    private int rowOf(int oldToken) {
        return IntStream.range(0, size())
                .filter(row -> rows.get(row + 1).before() > oldToken)
                .findFirst()
                .orElseThrow();
    }

    private boolean isChanged(int row) {
        return rows.get(row).changed();
    }

    private int size() {
        return rows.size() - 1;
    }
}
