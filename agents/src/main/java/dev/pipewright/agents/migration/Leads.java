package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The suspects of a committed script as people see them. */
final class Leads {
    private static final int LONGEST_CODE = 200;

    private final String text;
    private final List<Suspect> suspects;
    private final List<Component> components;

    Leads(String path, String text, List<Suspect> suspects) {
        this.text = text;
        this.suspects = suspects;
        this.components = suspects.isEmpty() ? List.of() : Components.of(path, text);
    }

    List<SuspectComponent> byComponent() {
        return components.stream()
                .filter(component -> !in(component.name()).isEmpty())
                .map(component -> new SuspectComponent(
                        component.name(),
                        component.type(),
                        in(component.name()).stream()
                                .map(suspect -> unmended(suspect, true))
                                .toList()))
                .toList();
    }

    List<Suspect> in(String component) {
        return suspects.stream()
                .filter(suspect ->
                        Components.at(components, suspect.span().start()).name().equals(component))
                .toList();
    }

    List<Lead> advice() {
        return suspects.stream()
                .filter(suspect -> suspect.kind() == Suspect.Kind.OPTIMIZATION)
                .map(suspect -> unmended(suspect, false))
                .toList();
    }

    /**
     * The weightiest first, with those that only another change brought to light.
     *
     * @param verdict for the changes that were made
     */
    List<Lead> judged(List<Option> applied, Lead.Verdict verdict, Predicate<Suspect> isOpen) {
        List<Suspect> left = new ArrayList<>(suspects);
        List<Lead> leads = new ArrayList<>();
        for (Option option : applied) {
            Optional<Suspect> mended = left.stream()
                    .filter(suspect -> siteOf(suspect).mayBe(option.site()))
                    .min(Comparator.comparing(suspect -> !siteOf(suspect).equals(option.site())));
            mended.ifPresent(left::remove);
            leads.add(lead(
                    option.suspect(),
                    mended.map(Suspect::span).orElse(option.site().origin()),
                    option.change().description(),
                    verdict));
        }
        left.forEach(suspect -> leads.add(unmended(suspect, isOpen.test(suspect))));
        leads.sort(Comparator.comparing(Lead::verdict).thenComparingInt(Lead::line));
        return leads;
    }

    static Site siteOf(Suspect suspect) {
        return new Site(suspect.knownIssue(), suspect.span());
    }

    private Lead unmended(Suspect suspect, boolean open) {
        return lead(
                suspect,
                suspect.span(),
                suspect.changes().stream().map(Change::description).findFirst().orElse(""),
                suspect.kind() == Suspect.Kind.OPTIMIZATION
                        ? Lead.Verdict.ADVICE
                        : open ? Lead.Verdict.OPEN : Lead.Verdict.CLEARED);
    }

    private Lead lead(Suspect suspect, Span span, String remedy, Lead.Verdict verdict) {
        Component component = Components.at(components, span.start());
        int line = span.line(text);
        String code = text.lines().skip(line - 1L).findFirst().orElse("").strip();
        return new Lead(
                component.name(),
                component.type(),
                suspect.knownIssue(),
                suspect.kind(),
                line,
                Words.shorten(code, LONGEST_CODE),
                suspect.why(),
                remedy,
                verdict);
    }
}
