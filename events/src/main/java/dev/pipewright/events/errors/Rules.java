package dev.pipewright.events.errors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pipewright.events.Category;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The known messages, from one resource file for each engine. */
final class Rules {
    private static final List<String> ENGINES = List.of(
            "duckdb",
            "postgresql",
            "dbt",
            "snowflake",
            "bigquery",
            "redshift",
            "spark",
            "trino",
            "clickhouse",
            "hive",
            "enterprise",
            "mysql",
            "sqlserver",
            "oracle",
            "python",
            "airflow",
            "system",
            "fallbacks");

    static final List<Rule> ALL =
            ENGINES.stream().flatMap(engine -> read(engine).stream()).toList();

    static final LiteralIndex INDEX =
            new LiteralIndex(ALL.stream().map(Rule::rarestLiterals).toList(), 4);

    private Rules() {}

    private static List<Rule> read(String engine) {
        List<Rule> rules = new ArrayList<>();
        Category category = Category.UNKNOWN;
        for (String line : resource(engine + ".txt").lines().toList()) {
            if (line.startsWith("== ")) {
                category = Category.valueOf(line.substring(3).toUpperCase(Locale.ROOT));
            } else if (!line.isBlank() && !line.startsWith("#")) {
                rules.add(rule(category, line));
            }
        }
        return rules;
    }

    private static Rule rule(Category category, String line) {
        Rule.Strength strength = switch (line.charAt(0)) {
            case '+' -> Rule.Strength.DETAIL;
            case '*' -> Rule.Strength.FALLBACK;
            case '?' -> Rule.Strength.HINT;
            case '~' -> Rule.Strength.GENERAL;
            default -> Rule.Strength.EXACT;
        };
        return new Rule(category, strength, strength == Rule.Strength.EXACT ? line : line.substring(2));
    }

    private static String resource(String name) {
        try (InputStream stream = requireNonNull(Rules.class.getResourceAsStream(name), name)) {
            return new String(stream.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
