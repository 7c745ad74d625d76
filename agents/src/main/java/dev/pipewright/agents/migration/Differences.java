package dev.pipewright.agents.migration;

import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Differences in words, with every row value marked. */
final class Differences {
    private static final Pattern VALUE =
            Pattern.compile("(=| -> )(?!NULL(?:$|, |: | -> ))(\"(?:\\\\.|[^\"\\\\])*+\"|(?:(?!, |: | -> ).)++)");

    private Differences() {}

    static Difference marked(Difference difference) {
        return new Difference(
                difference.leftRows(),
                difference.rightRows(),
                difference.onlyLeft(),
                difference.onlyRight(),
                difference.unmatchedColumns(),
                difference.schemaDifferences(),
                difference.differingColumns(),
                difference.samples().stream().map(Differences::marked).toList());
    }

    /** Value by value, so that columns and nulls stay legible when values are masked; whole where an odd name hides its form. */
    private static String marked(String sample) {
        return VALUE.matcher(sample)
                        .results()
                        .anyMatch(value -> !value.group(2).startsWith("\"")
                                && value.group(2).matches("(?s).*[=\"].*"))
                ? RowValues.mark(sample)
                : VALUE.matcher(sample)
                        .replaceAll(value -> Matcher.quoteReplacement(value.group(1) + RowValues.mark(value.group(2))));
    }

    /** The diff's sentence on a column, with its sides named. */
    static String named(String sentence) {
        return sentence.replace(" on the left", " in the legacy output").replace(" on the right", " in the script's");
    }

    static String summary(Map<String, Difference> differences) {
        return differences.entrySet().stream()
                .map(table -> summary(table.getKey(), table.getValue()))
                .collect(Collectors.joining(" "));
    }

    private static String summary(String table, Difference difference) {
        List<String> parts = new ArrayList<>();
        if (!difference.sameRows()) {
            parts.add(String.format(
                    Locale.ROOT,
                    "%,d of the legacy output's %s and %,d of the script's %,d have no partner",
                    difference.onlyLeft(),
                    Words.count(difference.leftRows(), "row"),
                    difference.onlyRight(),
                    difference.rightRows()));
        }
        if (!difference.differingColumns().isEmpty()) {
            parts.add("values differ in "
                    + Words.list(difference.differingColumns().keySet()));
        }
        if (!difference.unmatchedColumns().isEmpty()) {
            parts.add("only one side has " + Words.list(difference.unmatchedColumns()));
        }
        return "In " + table + ", " + String.join("; ", parts) + ".";
    }

    /** With the differing rows. */
    static String detail(Map<String, Difference> differences) {
        return differences.entrySet().stream()
                .flatMap(table -> Stream.of(
                                Stream.of(summary(table.getKey(), table.getValue())
                                        + " Left is the legacy output, right the script's."),
                                table.getValue().schemaDifferences().stream(),
                                table.getValue().samples().stream())
                        .flatMap(lines -> lines))
                .collect(Collectors.joining("\n"));
    }

    /** How close a trial came, from what steers the search. */
    static String closeness(Trial trial) {
        if (trial.matches()) {
            return "Matches the legacy output.";
        }
        if (!trial.ran()) {
            return "Fails: " + RowValues.shorten(RowValues.markIn(trial.headline()), 300);
        }
        Distance distance = trial.distance();
        List<String> parts = new ArrayList<>();
        if (distance.missingRows() > 0) {
            parts.add("lacks " + Words.count(distance.missingRows(), "row"));
        }
        if (distance.surplusRows() > 0) {
            parts.add("has " + Words.count(distance.surplusRows(), "row") + " too many");
        }
        if (!distance.differingColumns().isEmpty()) {
            parts.add("differs in " + Words.list(distance.differingColumns()));
        }
        return "Runs, but " + (parts.isEmpty() ? "its rows differ" : Words.list(parts)) + ".";
    }
}
