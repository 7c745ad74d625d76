package dev.pipewright.events.errors;

import dev.pipewright.events.Category;
import dev.pipewright.events.ClassPath;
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
        for (String line : ClassPath.text(Rules.class, engine + ".txt").lines().toList()) {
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
}
