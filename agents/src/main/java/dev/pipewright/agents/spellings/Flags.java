package dev.pipewright.agents.spellings;

import static dev.pipewright.agents.spellings.Conversion.VALUE;

import dev.pipewright.integrations.data.Sql;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Yes and no in other words. Only words with that meaning count: any two columns of two values can agree by chance. */
final class Flags {
    private static final Pattern YES = Pattern.compile("(?iu)1|t|true|y|yes|on|j|ja|oui|s|si|sí|sim|wahr|vrai");
    private static final Pattern NO = Pattern.compile("(?iu)0|f|false|n|no|off|nein|nee|nej|non|não|falsch|faux");

    private record Words(String yes, String no) {}

    private Flags() {}

    static Optional<Conversion> conversion(String knownIssue, ColumnFacts facts) {
        return words(facts.beforeValues())
                .flatMap(old -> words(facts.todayValues())
                        .filter(now -> !now.yes().equalsIgnoreCase(old.yes())
                                || !now.no().equalsIgnoreCase(old.no()))
                        .map(now -> Conversion.of(knownIssue, "has other words for yes and no", dialect -> {
                            String text = facts.is() == Family.TEXT ? VALUE : "cast(" + VALUE + " as varchar)";
                            // A third word is passed on, to fail where it would have, and never becomes null.
                            String spelled = "case %1$s when %2$s then %3$s when %4$s then %5$s else %1$s end"
                                    .formatted(
                                            text,
                                            Sql.literal(now.yes()),
                                            Sql.literal(old.yes()),
                                            Sql.literal(now.no()),
                                            Sql.literal(old.no()));
                            return facts.was() == Family.TEXT ? spelled : facts.castBack(spelled, dialect);
                        })));
    }

    private static Optional<Words> words(List<String> values) {
        return values.size() != 2
                ? Optional.empty()
                : values.stream()
                        .filter(YES.asMatchPredicate())
                        .findFirst()
                        .flatMap(yes -> values.stream()
                                .filter(NO.asMatchPredicate())
                                .findFirst()
                                .map(no -> new Words(yes, no)));
    }
}
