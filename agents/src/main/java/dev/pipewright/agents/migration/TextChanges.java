package dev.pipewright.agents.migration;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.patch.AbstractDelta;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The difference between two texts, line by line. */
final class TextChanges {
    private static final int CONTEXT = 3;
    private static final int MOST_HUNKS = 12;

    private TextChanges() {}

    static String unified(String path, String before, String after) {
        List<String> old = before.lines().toList();
        return String.join(
                        "\n",
                        UnifiedDiffUtils.generateUnifiedDiff(
                                before.isEmpty() ? "/dev/null" : "a/" + path,
                                "b/" + path,
                                old,
                                DiffUtils.diff(old, after.lines().toList()),
                                CONTEXT))
                + "\n";
    }

    /** In words. */
    static int size(String before, String after) {
        return DiffUtils.diff(List.of(before.split("\\s+", -1)), List.of(after.split("\\s+", -1))).getDeltas().stream()
                .mapToInt(delta -> delta.getSource().size() + delta.getTarget().size())
                .sum();
    }

    /** The later text less each run of changed lines without which it still passes the test. */
    static String needed(String before, String after, Predicate<String> passes) {
        List<String> kept = lines(after);
        List<AbstractDelta<String>> hunks = DiffUtils.diff(lines(before), kept).getDeltas();
        for (int index = Math.min(hunks.size(), MOST_HUNKS) - 1; index >= 0 && hunks.size() > 1; index--) {
            AbstractDelta<String> hunk = hunks.get(index);
            int start = hunk.getTarget().getPosition();
            List<String> fewer = new ArrayList<>(kept);
            fewer.subList(start, start + hunk.getTarget().size()).clear();
            fewer.addAll(start, hunk.getSource().getLines());
            if (passes.test(String.join("", fewer))) {
                kept = fewer;
            }
        }
        return String.join("", kept);
    }

    /** With their line ends. */
    private static List<String> lines(String text) {
        return Pattern.compile("(?<=\n)").splitAsStream(text).toList();
    }
}
