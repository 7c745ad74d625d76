package dev.pipewright.orchestrator.storage;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which incidents to list. An empty part asks for nothing, and every word of {@code text} must occur. */
public record IncidentFilter(String status, String project, String owner, String category, String text) {
    public static final IncidentFilter NONE = new IncidentFilter("", "", "", "", "");

    /** Two groups, and then what {@code IncidentView.status} says, in lower case with underscores. */
    public static final List<String> STATUSES = List.of(
            "waiting",
            "open",
            "investigating",
            "proven_fix",
            "unproven_draft",
            "escalated",
            "run_again",
            "held",
            "kept_back",
            "declined",
            "merged",
            "no_action",
            "closed");

    public static final List<String> CATEGORIES =
            Stream.of(Category.values()).map(Category::label).toList();

    private static final int LONGEST_TEXT = 200;

    public IncidentFilter {
        requireAmong("status", status, STATUSES);
        requireAmong("category", category, CATEGORIES);
        text = Words.shorten(Words.oneLine(text), LONGEST_TEXT);
    }

    /** By the names that the API and the pages give them. */
    public Map<String, String> parameters() {
        Map<String, String> given = new TreeMap<>(
                Map.of("status", status, "project", project, "owner", owner, "category", category, "q", text));
        given.values().removeIf(String::isEmpty);
        return given;
    }

    /** {@code parameter} gives a parameter's value by its name, or null. */
    public static IncidentFilter from(Function<String, @Nullable String> parameter) {
        Function<String, String> given = name -> requireNonNullElse(parameter.apply(name), "");
        return new IncidentFilter(
                given.apply("status"),
                given.apply("project"),
                given.apply("owner"),
                given.apply("category"),
                given.apply("q"));
    }

    private static void requireAmong(String name, String value, List<String> known) {
        if (!value.isEmpty() && !known.contains(value)) {
            throw new BadInputException(name + " must be one of " + String.join(", ", known));
        }
    }
}
