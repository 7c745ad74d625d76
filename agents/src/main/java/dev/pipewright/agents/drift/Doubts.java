package dev.pipewright.agents.drift;

import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.agents.spellings.Family;
import dev.pipewright.agents.spellings.NullPlaceholder;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Where a reading fits all the evidence and a wrong one would fit it just as well. A fix that rests on it is a draft. */
record Doubts(Days days, Readings readings, Pairs pairs) {
    private static final double TELLING_SHARE = 0.3;
    /** These read a value as itself, or check for themselves that a new spelling has one meaning. */
    private static final Set<String> SELF_EVIDENT =
            Set.of(NullPlaceholder.ID, "changed-type", "changed-unit", "code-spelling", "date-format", "epoch-time");

    private static final Map<String, String> CURRENCIES = Map.of(
            "usd",
            "$ US$ USD",
            "eur",
            "€ EUR",
            "gbp",
            "£ GBP",
            "jpy",
            "¥ JPY",
            "inr",
            "₹ INR",
            "chf",
            "CHF",
            "cad",
            "$ C$ CA$ CAD",
            "aud",
            "$ A$ AU$ AUD",
            "brl",
            "R$ BRL",
            "sek",
            "kr SEK");
    private static final Pattern WORD_BREAK = Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");

    Optional<String> about(ColumnReading reading) {
        if (pairs.size() == 0) {
            return Optional.empty();
        }
        NewRows newRows = new NewRows(days, pairs);
        if (reading.isUntouched()) {
            return newRows.takenOver(reading);
        }
        boolean guessedRename =
                reading.isRenamed() && readings.announced(reading.before()).isEmpty();
        return (guessedRename
                        ? lookAlike(reading).or(() -> rearrangement(reading)).or(() -> commonDefault(reading))
                        : Optional.<String>empty())
                .or(() -> factorOfOneValue(reading))
                .or(() -> unwitnessedSpelling(reading))
                .or(() -> newRows.takenOver(reading))
                .or(() -> guessedRename || !reading.isPlain() ? newRows.unlikeTheOld(reading) : Optional.empty());
    }

    /** Any new flag or counter starts out with one of these on every row. */
    private Optional<String> commonDefault(ColumnReading reading) {
        return days.distinctBefore(List.of(reading.before())) == 1
                        && pairs.any(
                                "regexp_full_match(cast(%s as varchar), '(?i)[01](\\.0*)?|true|false|yes|no|[ynft]?')"
                                        .formatted(reading.good()))
                ? Optional.of(
                        "The last good %s had one value on every row, which %s may have by chance: upstream's DDL would settle it."
                                .formatted(
                                        reading.before().name(), reading.from().name()))
                : Optional.empty();
    }

    /** From 50 to 5 may be another unit, an update, or another column. */
    private Optional<String> factorOfOneValue(ColumnReading reading) {
        return reading.hasStep("changed-unit")
                        && days.number("select count(distinct nullif(%s, 0)) from %s where %s"
                                        .formatted(reading.good(), pairs.joined(), reading.agrees()))
                                < 2
                ? Optional.of(
                        "Only one value shows that %s is the last good %s in another unit, and it may fit by chance."
                                .formatted(
                                        reading.from().name(), reading.before().name()))
                : Optional.empty();
    }

    /** Rows on which the column differs pass for updated ones only if it was filled in there, or a time on them moved on. */
    private Optional<String> lookAlike(ColumnReading reading) {
        if (pairs.agreeing(reading) == pairs.size()) {
            return Optional.empty();
        }
        StringBuilder unexplained =
                new StringBuilder("not " + reading.agrees() + " and " + reading.good() + " is not null");
        readings.inPlace().stream()
                .filter(other -> Family.of(other.before()).isTime() && 2 * pairs.agreeing(other) >= pairs.size())
                .forEach(time -> unexplained.append(
                        " and not coalesce(%1$s > %2$s, %1$s is not null)".formatted(time.today(), time.good())));
        long rows = pairs.count(unexplained.toString());
        return rows == 0
                ? Optional.empty()
                : Optional.of(
                        "%s differs from the last good %s on %s where another column changed too. Those may be updates, or it may be a look-alike: upstream's DDL would settle it."
                                .formatted(
                                        reading.from().name(), reading.before().name(), Words.count(rows, "row")));
    }

    /** With no key and only codes, rows are paired by the very column in question, and any shuffle of it finds partners. */
    private Optional<String> rearrangement(ColumnReading reading) {
        boolean circular = pairs.key().stream().anyMatch(part -> part.before().equals(reading.before()))
                && days.good().delivered() > days.good().rows()
                && days.good().columns().stream()
                        .noneMatch(column -> days.distinctBefore(List.of(column))
                                >= TELLING_SHARE * days.good().delivered());
        return circular && !keptItsPlace(reading)
                ? Optional.of(
                        "Nothing tells its rows apart, so %s may hold the values of the last good %s on other rows: upstream's DDL would settle it."
                                .formatted(
                                        reading.from().name(), reading.before().name()))
                : Optional.empty();
    }

    /** In a file that was only appended to, every row first occurs where it did. */
    private boolean keptItsPlace(ColumnReading reading) {
        return pairs.count("%s and g.%s = t.%2$s and g.%s <= t.%3$s".formatted(reading.agrees(), Days.ROW, Days.COPIES))
                == days.good().rows();
    }

    /** Shared rows vouch only for the signs and words that they have themselves. */
    private Optional<String> unwitnessedSpelling(ColumnReading reading) {
        List<String> conversions = reading.steps().stream()
                .map(Conversion::knownIssue)
                .filter(id -> !SELF_EVIDENT.contains(id))
                .toList();
        if (conversions.isEmpty()
                || Family.of(reading.from()) != Family.TEXT
                || Family.of(reading.before()) == Family.TEXT) {
            return Optional.empty();
        }
        String sign = "regexp_replace(%s, '[\\d.,''’()+\\-\\s\\x{a0}\\x{202f}]', '', 'g')".formatted(reading.raw());
        List<String> unwitnessed = days.duck()
                .texts(
                        "select %1$s from %2$s t where %3$s is not null and %1$s <> '' except select %1$s from %4$s limit 2"
                                .formatted(sign, days.today().table(), reading.today(), pairs.joined()));
        return unwitnessed.isEmpty()
                        || (conversions.equals(List.of("number-as-text")) && isItsCurrency(unwitnessed.get(0), reading))
                ? Optional.empty()
                : Optional.of("Only new rows of %s carry %s, so nothing shows that they are still in the old unit."
                        .formatted(reading.from().name(), RowValues.mark(unwitnessed.get(0))));
    }

    /** An export that starts to print its currency is common. Where the column's name says which it was, the two must agree. */
    private static boolean isItsCurrency(String sign, ColumnReading reading) {
        List<String> named = WORD_BREAK
                .splitAsStream(reading.before().name())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .filter(CURRENCIES::containsKey)
                .toList();
        return CURRENCIES.entrySet().stream()
                .filter(currency -> named.isEmpty() || named.contains(currency.getKey()))
                .anyMatch(currency -> List.of(currency.getValue().split(" ")).contains(sign));
    }
}
