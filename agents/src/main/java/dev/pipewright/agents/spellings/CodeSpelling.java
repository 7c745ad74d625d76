package dev.pipewright.agents.spellings;

import static dev.pipewright.agents.spellings.Conversion.VALUE;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.sql.Dialect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Codes in another case, or padded with spaces or zeros, or with their leading zeros lost. */
public final class CodeSpelling implements Respelling {
    private static final int MAX_LISTED_CODES = 30;

    @Override
    public String id() {
        return "code-spelling";
    }

    @Override
    public List<Conversion> conversions(ColumnFacts facts) {
        return Stream.concat(codes(facts).stream(), Flags.conversion(id(), facts).stream())
                .toList();
    }

    private List<Conversion> codes(ColumnFacts facts) {
        if (facts.was() != Family.TEXT || facts.beforeValues().isEmpty()) {
            return List.of();
        }
        if (facts.is() == Family.INTEGER) {
            return zeros(facts, "cast(" + VALUE + " as varchar)");
        }
        if (facts.is() != Family.TEXT) {
            return List.of();
        }
        String padding = padding(facts);
        boolean padded = !padding.isEmpty();
        String bare = padded ? "trim(" + VALUE + (padding.equals("' '") ? ")" : ", " + padding + ")") : VALUE;
        String change = padded ? "is padded and in another case" : "is in another case";
        List<Conversion> conversions = new ArrayList<>();
        if (padded) {
            conversions.add(tidy(padding.contains("\"") ? "is in quotes" : "is padded with spaces", bare));
        }
        if (facts.anyToday("(?s).*\\p{M}.*") && facts.allBefore("(?s)\\P{M}*")) {
            conversions.add(Conversion.of(
                            id(),
                            "has its accents as separate characters",
                            dialect -> (dialect == Dialect.DUCKDB ? "nfc_normalize(" : "normalize(") + bare + ")")
                    .asCosmetic());
        }
        if (facts.allBefore("(?s)\\P{Lu}*")) {
            conversions.add(tidy(change, "lower(" + bare + ")"));
        } else if (facts.allBefore("(?s)\\P{Ll}*")) {
            conversions.add(tidy(change, "upper(" + bare + ")"));
        } else if (facts.allBefore("(?s)\\P{Ll}\\P{Lu}*")) {
            conversions.add(tidy(change, "(upper(left(%1$s, 1)) || lower(substr(%1$s, 2)))".formatted(bare)));
        } else if (facts.beforeValues().size() <= MAX_LISTED_CODES
                && facts.beforeValues().stream().allMatch(Conversion::mayQuote)) {
            String cases = facts.beforeValues().stream()
                    .sorted()
                    .map(code ->
                            " when %s then %s".formatted(Sql.literal(code.toLowerCase(Locale.ROOT)), Sql.literal(code)))
                    .collect(joining());
            conversions.add(tidy(change, "case lower(%1$s)%2$s else %1$s end".formatted(bare, cases)));
        }
        conversions.addAll(zeros(facts, bare));
        return conversions;
    }

    /** An expression for the characters that stand around today's codes and never did; empty if there are none. */
    private static String padding(ColumnFacts facts) {
        List<String> characters = new ArrayList<>();
        if (isNewAtEitherEnd(facts, "[\\t\\r\\n]")) {
            characters.add("chr(9) || chr(10) || chr(13)");
        }
        if (isNewAtEitherEnd(facts, "\\u00a0")) {
            characters.add("chr(160)");
        }
        if (isNewAtEitherEnd(facts, "\"")) {
            characters.add("'\"'");
        }
        boolean padded = (!characters.isEmpty() || isNewAtEitherEnd(facts, " ")) && facts.allBefore("(?s)\\S(.*\\S)?|");
        return padded ? Stream.concat(Stream.of("' '"), characters.stream()).collect(joining(" || ")) : "";
    }

    private static boolean isNewAtEitherEnd(ColumnFacts facts, String character) {
        String pattern = "(?s)\\s*%1$s.*|.*%1$s\\s*".formatted(character);
        return facts.anyToday(pattern)
                && facts.beforeValues().stream()
                        .noneMatch(Pattern.compile(pattern).asMatchPredicate());
    }

    private List<Conversion> zeros(ColumnFacts facts, String text) {
        int width = facts.beforeValues().get(0).length();
        boolean fixedWidth = facts.allBefore(".{" + width + "}") && !facts.allBefore("[^0].*");
        String stripped = facts.anyToday("\\s*0.+") ? "ltrim(" + text + ", '0')" : text;
        if (fixedWidth) {
            return List.of(Conversion.of(
                            id(), "has other leading zeros", dialect -> "lpad(%s, %d, '0')".formatted(stripped, width))
                    .guardedBy("length(%s) <= %d".formatted(stripped, width)));
        }
        return facts.allBefore("[^0].*") && !stripped.equals(text)
                ? List.of(Conversion.of(id(), "is padded with zeros", dialect -> stripped)
                        .guardedBy(stripped + " <> ''"))
                : List.of();
    }

    private Conversion tidy(String change, String template) {
        return Conversion.of(id(), change, dialect -> template).asCosmetic();
    }
}
