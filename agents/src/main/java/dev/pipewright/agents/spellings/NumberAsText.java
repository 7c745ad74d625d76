package dev.pipewright.agents.spellings;

import static dev.pipewright.agents.spellings.Conversion.VALUE;

import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.sql.Dialect;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Numbers dressed as text: a currency sign or unit, grouped digits, a decimal comma, brackets for a minus. */
public final class NumberAsText implements Respelling {
    private static final String NUMERIC_CHARACTERS = "[\\d.,'’()+\\-\\s\\u00a0\\u202f]";

    private record Convention(String grouping, String point) {}

    private static final List<Convention> CONVENTIONS = Stream.of(",", ".", " ", "\u00a0", "\u202f", "'", "’")
            .flatMap(grouping -> Stream.of(".", ",")
                    .filter(point -> !point.equals(grouping))
                    .map(point -> new Convention(grouping, point)))
            .toList();

    @Override
    public String id() {
        return "number-as-text";
    }

    @Override
    public List<Conversion> conversions(ColumnFacts facts) {
        if (!facts.was().isNumber() || facts.is() != Family.TEXT || !facts.allToday(".*\\d.*")) {
            return List.of();
        }
        List<String> signs = facts.todayValues().stream()
                .map(value -> value.replaceAll(NUMERIC_CHARACTERS, ""))
                .filter(sign -> !sign.isEmpty())
                .distinct()
                .toList();
        // Two signs are two currencies or units, and no rewrite can add them up.
        if (signs.size() > 1 || !signs.stream().allMatch(Conversion::mayQuote)) {
            return List.of();
        }
        List<Conversion> conversions = new ArrayList<>();
        for (Convention convention : CONVENTIONS) {
            if (convention.grouping().matches("[,.]") || occurs(facts, convention.grouping())) {
                conversions.add(conversion(facts, undress(facts, signs), convention, signs.contains("%") ? "" : null));
                if (signs.contains("%")) {
                    conversions.add(conversion(facts, undress(facts, signs), convention, " / 100"));
                }
            }
        }
        if (occurs(facts, ",") && facts.anyToday("[^,]*\\.[^,]*") && !signs.contains("%")) {
            conversions.add(eitherPoint(facts, undress(facts, signs)));
        }
        return conversions;
    }

    /** Rows from before the change keep their decimal point, and later ones have a comma. */
    private Conversion eitherPoint(ColumnFacts facts, String bare) {
        String number = facts.anyToday(".*\\..*,.*")
                ? "case when %s like '%%,%%' then %s else %s end"
                        .formatted(VALUE, replace(replace(bare, ".", ""), ",", "."), bare)
                : replace(bare, ",", ".");
        // Beside decimal commas, 1.250 is more likely a grouped whole number than what it used to be.
        String grouped = facts.allBefore("[^.]*(\\.\\d{0,2})?")
                ? "not regexp_full_match(trim(%s), '[-+]?\\d{1,3}\\.\\d{3}')".formatted(bare)
                : "true";
        return lossless(facts, number, "has a decimal comma on some rows")
                .guardedBy("regexp_full_match(trim(%s), '[-+]?(\\d+([.,]\\d+)?|\\d{1,3}(\\.\\d{3})+,\\d+)')"
                        .formatted(bare))
                .guardedBy(grouped);
    }

    private Conversion lossless(ColumnFacts facts, String number, String change) {
        return Conversion.of(id(), change, dialect -> facts.castBack(number, dialect))
                .guardedBy("cast(%s as double) = cast(%s as double)"
                        .formatted(facts.castBack(number, Dialect.DUCKDB), number));
    }

    /** The value without its sign, and with a minus for brackets. */
    private static String undress(ColumnFacts facts, List<String> signs) {
        String bare = VALUE;
        for (String sign : signs) {
            boolean prefix = sign.matches("\\p{L}+") && facts.allToday(Pattern.quote(sign) + "-\\d+");
            boolean spaced = facts.anyToday(".*-" + Pattern.quote(sign) + " .*");
            bare = replace(bare, prefix ? sign + "-" : spaced ? sign + " " : sign, "");
        }
        if (facts.anyToday(".*\\d-")) {
            bare = "case when %1$s like '%%-' then '-' || rtrim(%1$s, '-') else %1$s end".formatted(bare);
        }
        if (occurs(facts, "(")) {
            bare = replace(replace(bare, "(", "-"), ")", "");
        }
        return bare;
    }

    private Conversion conversion(ColumnFacts facts, String bare, Convention convention, @Nullable String scale) {
        String digits = bare;
        // Tomorrow's larger numbers will be grouped too, if today's carry a sign.
        if (occurs(facts, convention.grouping()) || !bare.equals(VALUE)) {
            digits = replace(digits, convention.grouping(), "");
        }
        if (convention.point().equals(",")) {
            digits = replace(digits, ",", ".");
        }
        String number = scale == null || scale.isEmpty() ? digits : "cast(" + digits + " as decimal(18, 6))" + scale;
        String wellFormed = "[ \u00a0\u202f]*[-+]?(\\d+|\\d{1,3}([%s]\\d{3})+)?([%s]\\d+)?[ \u00a0\u202f]*"
                .formatted(convention.grouping(), convention.point());
        return lossless(
                        facts,
                        number,
                        "arrives as text with signs or separators instead of "
                                + facts.before().type())
                .guardedBy("regexp_full_match(%s, %s)".formatted(bare, Sql.literal(wellFormed)));
    }

    private static boolean occurs(ColumnFacts facts, String text) {
        return facts.todayValues().stream().anyMatch(value -> value.contains(text));
    }

    private static String replace(String value, String from, String to) {
        return "replace(%s, %s, %s)".formatted(value, Sql.literal(from), Sql.literal(to));
    }
}
