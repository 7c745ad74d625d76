package dev.pipewright.integrations.config;

import java.util.List;
import java.util.stream.Stream;

/** The keys of each part of {@code pipewright.yml}; those of a check depend on its test. {@code docs/pipewright.schema.json} repeats them. */
enum Keys {
    TOP("at the top level", """
            kind models sources last_good checks expected mappings parameters spark dbt time_limit_seconds owner
            severity retry nodes routes schedule limits row_values"""),
    SOURCES("under sources", "postgres_url_env schema"),
    LAST_GOOD("under last_good", "ref sources"),
    DBT("under dbt", "project target scratch_target environment"),
    LIMITS("under limits", "open_requests incidents_per_hour"),
    NODE("under a node's name in nodes", "names owner severity retry"),
    ROUTE("in an item of routes", "owner severity channel"),
    RETRY("under retry", "command environment airflow stop_after_attempt stop_after_delay pause retry_clauses"),
    AIRFLOW("under retry.airflow", "dag task"),
    CLAUSE("in an item of retry_clauses", "pattern max_attempts");

    private final String place;
    private final String spaced;

    Keys(String place, String spaced) {
        this.place = place;
        this.spaced = spaced;
    }

    List<String> names() {
        return List.of(spaced.split("\\s+"));
    }

    /** Where a key that was indented wrongly may go. */
    static List<String> placesOf(String key) {
        return Stream.of(values())
                .filter(keys -> keys.names().contains(key))
                .map(keys -> keys.place)
                .toList();
    }
}
