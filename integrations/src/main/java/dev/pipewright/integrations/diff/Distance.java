package dev.pipewright.integrations.diff;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/**
 * How far a result is from a reference. It steers a search and proves nothing, since it is computed from hashes.
 *
 * @param cost falls as rows, and single values, come to agree
 * @param missingRows like {@code surplusRows}, those whose key has no partner, as opposed to changed ones
 * @param columns by their names in lower case, with those that only one table has
 * @param mayBeSame false when the tables are known to differ
 * @param fingerprint of the result's rows, in any order
 */
public record Distance(
        long cost,
        long missingRows,
        long surplusRows,
        Map<String, Part> columns,
        boolean mayBeSame,
        String fingerprint) {
    public static final Distance NONE = new Distance(0, 0, 0, Map.of(), true, "");

    /** One column's share. It {@code differs} when missing and surplus rows alone cannot explain its values. */
    public record Part(long cost, boolean differs, String fingerprint) {
        private Part plus(Part other) {
            return new Part(cost + other.cost, differs || other.differs, fingerprint + " " + other.fingerprint);
        }
    }

    public Distance {
        columns = Collections.unmodifiableMap(new LinkedHashMap<>(columns));
    }

    /** Of two tables together; columns of one name count as one. */
    public Distance plus(Distance other) {
        Map<String, Part> both = new LinkedHashMap<>(columns);
        other.columns.forEach((name, part) -> both.merge(name, part, Part::plus));
        return new Distance(
                cost + other.cost,
                missingRows + other.missingRows,
                surplusRows + other.surplusRows,
                both,
                mayBeSame && other.mayBeSame,
                fingerprint + " " + other.fingerprint);
    }

    public boolean rowsDiffer() {
        return missingRows + surplusRows > 0;
    }

    public List<String> differingColumns() {
        return columns.entrySet().stream()
                .filter(column -> column.getValue().differs())
                .map(Map.Entry::getKey)
                .toList();
    }

    public long costOf(Set<String> names) {
        return names.stream()
                .map(columns::get)
                .filter(Objects::nonNull)
                .mapToLong(Part::cost)
                .sum();
    }

    /** The columns in which this result has other values than another. */
    public Set<String> changedSince(Distance other) {
        Set<String> changed = new TreeSet<>(columns.keySet());
        changed.addAll(other.columns.keySet());
        changed.removeIf(name -> Objects.equals(columns.get(name), other.columns.get(name)));
        return changed;
    }
}
