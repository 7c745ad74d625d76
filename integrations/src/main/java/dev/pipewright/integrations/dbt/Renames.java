package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.sql.Span;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The new names of an input's columns. They are written all at once, since two columns may have changed places. */
final class Renames {
    private final Map<String, String> newNames = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    Renames(Map<String, String> byOldName) {
        newNames.putAll(byOldName);
        // A name comes from outside, and dbt puts it into Jinja and SQL unquoted.
        newNames.values().removeIf(name -> !name.matches("[\\p{L}_][\\p{L}\\p{N}_]*"));
    }

    /** The text with a new name in each of these places that holds an old one. */
    String applyTo(String text, Stream<Span> places) {
        StringBuilder edited = new StringBuilder(text);
        places.distinct()
                .filter(place -> newNames.containsKey(place.in(text)))
                .sorted(Comparator.comparingInt(place -> -place.start()))
                .forEach(place -> edited.replace(place.start(), place.end(), newNames.get(place.in(text))));
        return edited.toString();
    }
}
