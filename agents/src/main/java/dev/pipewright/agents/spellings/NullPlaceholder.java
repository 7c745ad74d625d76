package dev.pipewright.agents.spellings;

import static dev.pipewright.agents.spellings.Conversion.VALUE;

import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Missing values are now written as {@code N/A}, {@code -999} or the like. Runs before any other conversion. */
public final class NullPlaceholder {
    public static final String ID = "null-placeholder";
    private static final Pattern CERTAIN = Pattern.compile(
            "(?i)\\s*(|n/a|#n/a|n\\.a\\.|null|\\(null\\)|<null>|<na>|nan|nat|nil|\\\\N|-{1,3}|\\?|0000-00-00( 00:00:00)?)\\s*");
    /** These can be real values too, so they count only where shared rows had nulls. */
    private static final Pattern POSSIBLE = Pattern.compile(
            "(?i)\\s*(na|none|unknown|unk|missing|undefined|empty|blank|tbd|not available|not set|\\(none\\)|\\(blank\\)"
                    + "|(0|-1|-?9{2,})(\\.0+)?|(1900-01-01|1970-01-01|0001-01-01|9999-12-31)( [\\d:]+)?)\\s*");

    private NullPlaceholder() {}

    /** Sets of today's values that may stand for null. A column that never had a null has none: its values would be lost. */
    public static List<List<String>> suspects(ColumnFacts facts) {
        if (!facts.hadNulls()) {
            return List.of();
        }
        List<String> unseen = facts.todayValues().stream()
                .filter(value -> !facts.beforeValues().contains(value) && Conversion.mayQuote(value))
                .sorted()
                .toList();
        List<String> certain =
                unseen.stream().filter(CERTAIN.asMatchPredicate()).toList();
        List<String> possible =
                unseen.stream().filter(POSSIBLE.asMatchPredicate()).toList();
        Stream<List<String>> wider = Stream.concat(possible.stream().map(List::of), Stream.of(possible))
                .map(more -> Stream.concat(certain.stream(), more.stream()).toList());
        return Stream.concat(Stream.of(certain), wider)
                .filter(values -> !values.isEmpty())
                .distinct()
                .toList();
    }

    public static Conversion conversion(ColumnFacts facts, List<String> placeholders) {
        List<String> literals = placeholders.stream()
                .map(value -> facts.is().isNumber() && value.matches("-?[\\d.]+") ? value : Sql.literal(value))
                .toList();
        String template = literals.stream().reduce(VALUE, (inner, literal) -> "nullif(" + inner + ", " + literal + ")");
        Conversion conversion = Conversion.of(
                ID,
                "writes " + Words.list(literals.stream().map(RowValues::mark).toList()) + " where it had null",
                dialect -> template);
        // Among numbers that were never negative, -999 is no measurement either.
        boolean neverNegative = facts.was().isNumber() && facts.allBefore("[^-].*");
        return placeholders.stream()
                        .allMatch(value ->
                                CERTAIN.matcher(value).matches() || (neverNegative && value.matches("-9{3,}(\\.0+)?")))
                ? conversion.asCosmetic()
                : conversion;
    }
}
