package dev.pipewright.agents.drift;

import dev.pipewright.agents.spellings.Family;
import dev.pipewright.integrations.data.Column;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds which of today's rows are which of the last good day's, with no key declared and any column possibly changed. */
final class RowMatcher {
    private static final int MAX_SINGLE_KEYS = 6;
    private static final int MAX_NATURAL_KEY_COLUMNS = 4;
    private static final Pattern KEY_NAME = Pattern.compile("(?i).*(id|key|no|nr|num|number|code|ref|sku)");

    private final Days days;
    private final Readings readings;

    RowMatcher(Days days, Readings readings) {
        this.days = days;
        this.readings = readings;
    }

    /** The key as a person would see it: the first columns if they were unique, else a unique column named like one. */
    static List<Column> naturalKey(Days days) {
        List<Column> columns = days.good().columns();
        Stream<List<Column>> leading = IntStream.rangeClosed(1, Math.min(MAX_NATURAL_KEY_COLUMNS, columns.size()))
                .mapToObj(size -> columns.subList(0, size));
        Stream<List<Column>> named =
                columns.stream().filter(RowMatcher::isNamedLikeKey).map(List::of);
        return Stream.concat(leading, named)
                .filter(key -> key.stream()
                        .allMatch(column -> Family.of(column) != Family.FLOAT && days.nullsBefore(column) == 0))
                .sorted(Comparator.comparingInt(List::size))
                .filter(days::wasKey)
                .findFirst()
                .orElse(List.of());
    }

    static boolean isNamedLikeKey(Column column) {
        return KEY_NAME.matcher(column.name()).matches();
    }

    Pairs match() {
        return byUnchangedKey().orElseGet(this::search);
    }

    /** The common case needs no search: the key is as it was, finds most rows again, and no other column could pair them better. */
    private Optional<Pairs> byUnchangedKey() {
        List<Column> natural = naturalKey(days);
        List<ColumnReading> inPlace = readings.inPlace();
        List<ColumnReading> key = inPlace.stream()
                .filter(reading -> natural.contains(reading.before()))
                .toList();
        if (key.isEmpty() || key.size() < natural.size() || !days.isKeyToday(key)) {
            return Optional.empty();
        }
        Pairs pairs = Pairs.byUniqueKey(days, key);
        if (pairs.size() == 0
                || 2 * pairs.size() < Math.min(days.good().rows(), days.today().rows())) {
            return Optional.empty();
        }
        pairs.agreeingCells(inPlace);
        List<Column> agreeing = inPlace.stream()
                .filter(reading -> pairs.agreeing(reading) >= 0.9 * pairs.size())
                .map(ColumnReading::before)
                .toList();
        boolean witnessed = agreeing.stream().anyMatch(column -> !natural.contains(column) && tellsRowsApart(column));
        return witnessed
                        || days.good().columns().stream()
                                .noneMatch(column -> !agreeing.contains(column) && days.wasKey(List.of(column)))
                ? Optional.of(pairs)
                : Optional.empty();
    }

    private boolean tellsRowsApart(Column column) {
        return days.distinctBefore(List.of(column)) >= 0.3 * days.good().rows();
    }

    private Pairs search() {
        List<ColumnReading> likely = days.good().columns().stream()
                .flatMap(column -> likelyReading(column).stream())
                .toList();
        List<Pairs> tried =
                keys(likely).stream().map(key -> Pairs.by(days, key, likely)).toList();
        long best = tried.stream()
                .mapToLong(pairs -> pairs.agreeingCells(likely))
                .max()
                .orElse(0);
        // A key that did not change is an independent witness, so it wins unless it finds clearly fewer rows.
        return tried.stream()
                .filter(pairs -> pairs.agreeingCells(likely) >= 0.8 * best && isCredible(pairs, likely))
                .min(Comparator.comparing((Pairs pairs) -> !pairs.key().stream().allMatch(ColumnReading::isUntouched))
                        .thenComparing(pairs -> -pairs.size())
                        .thenComparing(pairs -> -pairs.agreeingCells(likely)))
                .orElseGet(() -> Pairs.none(days));
    }

    /** A few equal keys among unrelated rows are chance. */
    private boolean isCredible(Pairs pairs, List<ColumnReading> likely) {
        if (pairs.size() == 0) {
            return false;
        }
        // Codes and flags combine into a key by sheer variety, and then match any other day's rows just as well.
        List<Column> telling =
                days.good().columns().stream().filter(this::tellsRowsApart).toList();
        List<Column> agreeing = likely.stream()
                .filter(reading -> telling.contains(reading.before()) && 2 * pairs.agreeing(reading) >= pairs.size())
                .map(ColumnReading::before)
                .toList();
        long objecting = telling.stream()
                .filter(column ->
                        !agreeing.contains(column) && days.today().columns().contains(column))
                .count();
        if (!telling.isEmpty()
                && !pairs.key().stream().map(ColumnReading::before).toList().equals(naturalKey(days))
                && (agreeing.isEmpty() || objecting > agreeing.size())) {
            return false;
        }
        long confirming = likely.stream()
                .filter(reading -> !pairs.key().contains(reading) && pairs.agreeing(reading) >= 0.8 * pairs.size())
                .count();
        int others = days.good().columns().size() - pairs.key().size();
        return 2 * pairs.size() >= Math.min(days.good().rows(), days.today().rows())
                || (pairs.size() >= 3 && confirming > 0 && 2 * confirming >= others);
    }

    private Optional<ColumnReading> likelyReading(Column before) {
        List<Column> homes = readings.homes(before);
        long enough = (long) Math.ceil(0.95
                * Math.min(
                        days.good().rows() - days.nullsBefore(before),
                        days.today().rows()));
        Optional<ColumnReading> plain =
                mostOverlapping(homes.stream().flatMap(from -> readings.plain(before, from).stream()));
        if (plain.isPresent() && days.overlap(plain.get()) >= enough) {
            return plain;
        }
        // Numbers that were converted can overlap by chance; numbers that were not hardly overlap by half.
        if (plain.isPresent()
                && Family.of(before).isNumber()
                && (!plain.get().isRenamed() || homes.size() == 1)
                && 2 * days.overlap(plain.get()) >= enough) {
            return plain;
        }
        return mostOverlapping(homes.stream().flatMap(from -> readings.all(before, from).stream()));
    }

    private Optional<ColumnReading> mostOverlapping(Stream<ColumnReading> candidates) {
        return candidates
                .filter(reading -> days.overlap(reading) > 0)
                .min(Comparator.comparingLong(reading -> -days.overlap(reading)));
    }

    private Set<List<ColumnReading>> keys(List<ColumnReading> likely) {
        Set<List<ColumnReading>> keys = new LinkedHashSet<>();
        List<Column> natural = naturalKey(days);
        List<ColumnReading> naturalReadings = likely.stream()
                .filter(reading -> natural.contains(reading.before()))
                .toList();
        if (naturalReadings.size() == natural.size()) {
            keys.add(naturalReadings);
        }
        likely.stream()
                .filter(reading -> days.wasKey(List.of(reading.before())))
                .limit(MAX_SINGLE_KEYS)
                .forEach(reading -> keys.add(List.of(reading)));
        boolean keyIsUntouched = !natural.isEmpty()
                && keys.contains(naturalReadings)
                && naturalReadings.stream().allMatch(ColumnReading::isUntouched);
        if (!keyIsUntouched
                || naturalReadings.stream().anyMatch(reading -> days.countToday(reading.raw() + " is null") > 0)) {
            keys.add(
                    composite(likely.stream().filter(ColumnReading::isUntouched).toList()));
            keys.add(composite(likely));
        }
        keys.remove(List.<ColumnReading>of());
        return keys;
    }

    /** Adds the column that tells most rows apart, until all are or none helps. */
    private List<ColumnReading> composite(List<ColumnReading> candidates) {
        List<ColumnReading> key = new ArrayList<>();
        long distinct = 0;
        while (distinct < days.good().rows()) {
            Optional<ColumnReading> next =
                    candidates.stream().min(Comparator.comparingLong(candidate -> -distinctWith(key, candidate)));
            if (next.isEmpty() || distinctWith(key, next.get()) <= distinct) {
                break;
            }
            distinct = distinctWith(key, next.get());
            key.add(next.get());
        }
        return key;
    }

    private long distinctWith(List<ColumnReading> key, ColumnReading candidate) {
        return days.distinctBefore(Stream.concat(key.stream(), Stream.of(candidate))
                .map(ColumnReading::before)
                .distinct()
                .toList());
    }
}
