package dev.pipewright.agents.knowledge;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.events.Category;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A known issue in two tiers: {@code check} is its line on the checklist of each of its components, and {@code text} the
 * full entry.
 *
 * @param path its file in the pipeline's repository; empty for a built-in one
 * @param components such as {@code source}, {@code join}, {@code filter}, {@code aggregate} or {@code expression}
 * @param categories the errors that it causes
 * @param conversions expressions over <code>${value}</code> that may give a changed column its old values back
 * @param dismissed the findings that the team has decided not to act on
 */
public record IssueEntry(
        String id,
        String path,
        String check,
        List<String> components,
        List<Category> categories,
        Triggers triggers,
        String text,
        Rewriter rewriter,
        List<String> conversions,
        List<String> dismissed) {
    public static final String ANY_COMPONENT = "any";
    public static final String VALUE = "${value}";

    static final List<String> KEYS = List.of(
            "check",
            "description",
            "component",
            "components",
            "category",
            "categories",
            "globs",
            "keywords",
            "dismiss");

    public IssueEntry {
        components = List.copyOf(components);
        categories = List.copyOf(categories);
        conversions = List.copyOf(conversions);
        dismissed = List.copyOf(dismissed);
    }

    static IssueEntry of(Page page) {
        String text = page.requiredBody("explanation");
        List<String> components = Stream.of("component", "components")
                .flatMap(key -> page.list(key).stream())
                .map(component -> component.toLowerCase(Locale.ROOT))
                .toList();
        List<Category> categories = Stream.of("category", "categories")
                .flatMap(key -> page.field(key).stream())
                .flatMap(field -> field.list().stream().map(label -> category(field, label)))
                .toList();
        Blocks blocks = Blocks.in(page.body(), page.bodyLine());
        return new IssueEntry(
                page.handle(),
                page.path(),
                page.headline(page.text("check").isEmpty() ? "description" : "check"),
                components.isEmpty() ? List.of(ANY_COMPONENT) : components,
                categories,
                page.triggers(),
                text,
                blocks.rewriter(),
                blocks.conversions(),
                page.field("dismiss").map(IssueEntry::dismissals).orElse(List.of()));
    }

    private static Category category(Field field, String label) {
        return Stream.of(Category.values())
                .filter(category -> category.label().equalsIgnoreCase(label.replace('-', '_')))
                .findFirst()
                .orElseThrow(() -> field.mistake("unknown category '%s'; expected one of %s"
                        .formatted(
                                label,
                                Stream.of(Category.values())
                                        .map(Category::label)
                                        .collect(joining(", ")))));
    }

    private static List<String> dismissals(Field field) {
        for (String marker : field.list()) {
            if (!marker.matches("[^:]+:[^:]+:.*")) {
                throw field.mistake("'%s' must name a finding as known-issue:node:detail".formatted(marker));
            }
        }
        return field.list();
    }

    public boolean isBuiltIn() {
        return path.isEmpty();
    }

    /** Whether its pattern may edit this file. */
    public boolean reaches(String file) {
        return triggers.globs().isEmpty() || triggers.covers(file);
    }

    public boolean dismisses(Finding finding) {
        return dismissed.stream().anyMatch(finding.marker()::equalsIgnoreCase)
                && (categories.isEmpty() || categories.contains(finding.category()));
    }

    /** Zero when nothing here points to it. */
    long relevance(String code, String error, Category category) {
        return (rewriter.lines(code).isEmpty() ? 0 : 4)
                + 2 * triggers.mentionsIn(error)
                + triggers.mentionsIn(code)
                + (category != Category.UNKNOWN && categories.contains(category) ? 2 : 0);
    }
}
