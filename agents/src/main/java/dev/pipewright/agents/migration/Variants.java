package dev.pipewright.agents.migration;

import dev.pipewright.agents.migration.Option.Choice;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The variants of one script. The catalogue looks again after every change, so changes nest and reveal others. */
final class Variants {
    private static final Pattern BARE_LINE_END = Pattern.compile("(?<!\r)\n");

    private final Catalogue catalogue;
    private final Script script;
    private final boolean windowsLineEnds;
    private final Map<String, List<Suspect>> suspects = new ConcurrentHashMap<>();

    Variants(Catalogue catalogue, Script script) {
        this.catalogue = catalogue;
        this.script = script;
        this.windowsLineEnds = hasOnlyWindowsLineEnds(script.text());
    }

    static boolean hasOnlyWindowsLineEnds(String text) {
        return text.contains("\r\n") && !BARE_LINE_END.matcher(text).find();
    }

    Script script() {
        return script;
    }

    Variant original() {
        return new Variant(script.text(), List.of());
    }

    List<Suspect> suspects(Variant variant) {
        return suspects.computeIfAbsent(variant.text(), text -> catalogue.suspects(script.withText(text)));
    }

    /** Advice is never among them. */
    List<Option> options(Variant variant) {
        List<Option> options = new ArrayList<>();
        Map<Choice, Integer> alike = new HashMap<>();
        for (Suspect suspect : suspects(variant)) {
            Site site = new Site(suspect.knownIssue(), variant.origin(suspect.span()));
            for (int rank = 0;
                    suspect.kind() != Suspect.Kind.OPTIMIZATION
                            && rank < suspect.changes().size();
                    rank++) {
                Change change = suspect.changes().get(rank);
                int nth = alike.merge(new Choice(site, change.description(), 0), 1, Integer::sum) - 1;
                options.add(
                        new Option(new Choice(site, change.description(), nth), suspect, withLineEnds(change), rank));
            }
        }
        return options;
    }

    /** Makes the same changes in this order, less those that are no longer on offer. */
    Variant of(List<Option> wanted) {
        Variant variant = original();
        for (Option option : wanted) {
            Choice choice = option.choice();
            variant = options(variant).stream()
                    .filter(offered -> offered.site().mayBe(choice.site())
                            && offered.choice().description().equals(choice.description())
                            && offered.choice().nth() == choice.nth())
                    .min(Comparator.comparing(offered -> !offered.site().equals(choice.site())))
                    .map(variant::with)
                    .orElse(variant);
        }
        return variant;
    }

    Variant without(Variant variant, List<Option> options) {
        Set<Choice> dropped = options.stream().map(Option::choice).collect(Collectors.toSet());
        return of(variant.applied().stream()
                .filter(option -> !dropped.contains(option.choice()))
                .toList());
    }

    /** The other ways to mend the suspect of a change that was made. */
    List<Option> alternatives(Variant variant, Option made) {
        return offeredBefore(variant, made)
                .filter(option -> option.suspect().equals(made.suspect()) && option.rank() != made.rank())
                .toList();
    }

    /** What other rules offer for the same known issue there, such as a lookup's lost period in place of keeping its last match. */
    List<Option> otherRemedies(Variant variant, Option made) {
        return offeredBefore(variant, made)
                .filter(option -> option.suspect().kind() == Suspect.Kind.COMPLEX_LOGIC
                        && option.site().mayBe(made.site())
                        && !option.suspect().equals(made.suspect()))
                .toList();
    }

    private Stream<Option> offeredBefore(Variant variant, Option made) {
        return options(of(variant.applied().subList(0, variant.applied().indexOf(made)))).stream();
    }

    private Change withLineEnds(Change change) {
        return windowsLineEnds
                ? new Change(
                        change.description(),
                        change.edits().stream()
                                .map(edit -> new Change.Edit(
                                        edit.span(),
                                        BARE_LINE_END.matcher(edit.text()).replaceAll("\r\n")))
                                .toList(),
                        change.certain())
                : change;
    }
}
