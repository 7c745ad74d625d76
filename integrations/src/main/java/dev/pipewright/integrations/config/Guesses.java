package dev.pipewright.integrations.config;

import dev.pipewright.integrations.text.Spelling;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What was probably meant by a key or a value that does not exist. */
final class Guesses {
    /** For each of our words, what other tools call it. */
    private static final Map<String, String> OTHER_WORDS = Map.ofEntries(
            Map.entry("kind", "type engine"),
            Map.entry("sql", "duckdb"),
            Map.entry("pyspark", "spark databricks python"),
            Map.entry("models", "scripts jobs queries model-paths"),
            Map.entry("sources", "data inputs"),
            Map.entry("checks", "tests data_tests"),
            Map.entry("time_limit_seconds", "timeout"),
            Map.entry("last_good", "baseline"),
            Map.entry("ref", "tag branch commit revision"),
            Map.entry("postgres_url_env", "connection"),
            Map.entry("retry", "retries"),
            Map.entry("stop_after_attempt", "max_attempts attempts retries"),
            Map.entry("test", "type check"),
            Map.entry("query", "sql"),
            Map.entry("in_set", "accepted_values"),
            Map.entry("in_range", "accepted_range between"),
            Map.entry("normal", "medium"),
            Map.entry("error", "fail"));

    private Guesses() {}

    /** The likeliest of the known words; none if nothing is like it. */
    static List<String> meant(String typed, Collection<String> known) {
        String word = typed.toLowerCase(Locale.ROOT);
        List<String> synonyms = known.stream()
                .filter(ours -> OTHER_WORDS.containsKey(ours)
                        && List.of(OTHER_WORDS.get(ours).split(" ")).contains(word))
                .toList();
        return synonyms.isEmpty() ? Spelling.likely(typed, known) : synonyms;
    }

    static String hint(String typed, Collection<String> known) {
        return Spelling.question(meant(typed, known)).orElse("expected one of " + String.join(", ", known));
    }

    /** As {@link #hint}, but a key that exists elsewhere in {@code pipewright.yml} is more likely misplaced than misspelt. */
    static String hintForKey(String typed, Collection<String> known) {
        List<String> places = Keys.placesOf(typed);
        if (places.isEmpty()) {
            return hint(typed, known);
        }
        Optional<String> question = Spelling.question(meant(typed, known));
        return "it belongs " + String.join(", or ", places)
                + question.map(asked -> "; or " + asked).orElse("");
    }
}
