package dev.pipewright.agents.drift;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.data.Duck;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Figures about rows that never change. A query costs more than a small scan, so many are fetched at once, and each once. */
final class Tally {
    private static final int FIGURES_PER_QUERY = 64;

    private final Duck duck;
    private final String rows;
    private final Map<String, Double> figures = new HashMap<>();

    /** {@code rows} is what follows {@code from}. */
    Tally(Duck duck, String rows) {
        this.duck = duck;
        this.rows = rows;
    }

    long count(String condition) {
        return (long) figure(countOf(condition));
    }

    /** Stops at the first row that meets the condition. */
    boolean any(String condition) {
        Double known = figures.get(countOf(condition));
        return known != null
                ? known > 0
                : !duck.rows("select 1 from " + rows + " where " + condition + " limit 1")
                        .isEmpty();
    }

    /** The value of a numeric aggregate; NaN for null. */
    double figure(String aggregate) {
        prefetch(Stream.of(aggregate));
        return requireNonNull(figures.get(aggregate));
    }

    void prefetchCounts(Stream<String> conditions) {
        prefetch(conditions.map(Tally::countOf));
    }

    void prefetch(Stream<String> aggregates) {
        List<String> wanted = aggregates
                .filter(aggregate -> !figures.containsKey(aggregate))
                .distinct()
                .toList();
        for (int start = 0; start < wanted.size(); start += FIGURES_PER_QUERY) {
            List<String> batch = wanted.subList(start, Math.min(wanted.size(), start + FIGURES_PER_QUERY));
            var row = duck.rows("select " + String.join(", ", batch) + " from " + rows)
                    .get(0);
            for (int at = 0; at < batch.size(); at++) {
                String figure = row.get(at);
                figures.put(batch.get(at), figure == null ? Double.NaN : Double.parseDouble(figure));
            }
        }
    }

    private static String countOf(String condition) {
        return "count(case when " + condition + " then 1 end)";
    }
}
