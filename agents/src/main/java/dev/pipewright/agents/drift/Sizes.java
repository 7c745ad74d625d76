package dev.pipewright.agents.drift;

import java.util.stream.Stream;

/** How large a number's values are on some rows, leaving out zeros. Each is NaN where there is no such value. */
record Sizes(double median, double low, double high, double count) {
    static Sizes of(Tally rows, String value) {
        rows.prefetch(aggregates(value));
        double[] figures = aggregates(value).mapToDouble(rows::figure).toArray();
        return new Sizes(figures[0], figures[1], figures[2], figures[3]);
    }

    static Stream<String> aggregates(String value) {
        return Stream.of("median", "min", "max", "count")
                .map(name -> name + "(nullif(abs(cast(" + value + " as double)), 0))");
    }
}
