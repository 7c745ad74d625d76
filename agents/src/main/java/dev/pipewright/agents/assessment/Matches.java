package dev.pipewright.agents.assessment;

import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Mapping;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells which mapping each script was converted from: by its name, else by its targets, its markers and a mention of the
 * mapping. A tie gives none, since a wrong mapping is worse evidence than no mapping.
 */
final class Matches {
    /** Naming conventions for mappings, sessions, workflows and notebooks, and a position in a run. */
    private static final Pattern PREFIXES = Pattern.compile("^(?:(?:m|map|mapping|s|wf|wkf|nb|\\d+)_)+");

    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}_]+");
    /** A name that more mappings have, such as the Designer's EXPTRANS, tells nothing. */
    private static final int COMMON = 20;

    private static final double SAME_NAME = 32;
    private static final double SIMILAR_NAME = 16;
    private static final double TARGET = 4;
    private static final double MARKERS = 3;
    private static final double MENTION = 2;
    private static final double UNCLAIMED = 1.5;

    private final Map<String, List<Mapping>> index = new HashMap<>();
    private final Map<String, Mapping> byName = new HashMap<>();
    private final Set<String> claimed = new HashSet<>();
    private final Map<String, List<String>> ties = new TreeMap<>();

    Matches(List<Mapping> mappings, List<Wiring> scripts) {
        Set<String> names = scripts.stream().map(script -> stem(script.name())).collect(Collectors.toSet());
        for (Mapping mapping : mappings) {
            byName.put(mapping.name(), mapping);
            Stream.of(
                            Stream.of("name " + plain(mapping.name()), "stem " + stem(mapping.name())),
                            mapping.writes().stream().map(table -> "target " + plain(table)),
                            mapping.transformations().stream().map(one -> "marker " + plain(one.name())))
                    .flatMap(keys -> keys)
                    .distinct()
                    .forEach(key -> index.computeIfAbsent(key, first -> new ArrayList<>())
                            .add(mapping));
            if (names.contains(stem(mapping.name()))) {
                claimed.add(mapping.name());
            }
        }
    }

    Optional<Mapping> of(Wiring script, String text, List<Component> components) {
        if (index.isEmpty()) {
            return Optional.empty();
        }
        Map<String, Double> scores = new HashMap<>();
        named("name", Stream.of(script.name())).forEach(name -> scores.merge(name, SAME_NAME, Double::sum));
        index.getOrDefault("stem " + stem(script.name()), List.of())
                .forEach(mapping -> scores.merge(mapping.name(), SIMILAR_NAME, Double::sum));
        named("target", script.writes().stream()).distinct().forEach(name -> scores.merge(name, TARGET, Double::sum));
        List<String> markers = components.stream()
                .map(Component::name)
                .filter(name -> !name.equals("setup"))
                .toList();
        named("marker", markers.stream())
                .collect(Collectors.groupingBy(name -> name, Collectors.counting()))
                .forEach((name, shared) -> {
                    boolean most = shared >= 2 && 2 * shared > markers.size() && !claimed.contains(name);
                    if (most || scores.containsKey(name)) {
                        scores.merge(name, MARKERS * shared / markers.size(), Double::sum);
                    }
                });
        // A mapping that is named like a table would be mentioned by all who read that table.
        named(
                        "name",
                        WORD.matcher(text)
                                .results()
                                .map(MatchResult::group)
                                .filter(word -> !plain(word).equals(stem(word))))
                .distinct()
                .filter(name -> scores.containsKey(name) || !claimed.contains(name))
                .forEach(name -> scores.merge(name, MENTION, Double::sum));
        scores.replaceAll((name, score) -> claimed.contains(name) ? score : score + UNCLAIMED);
        double highest = scores.values().stream().max(Double::compare).orElse(0.0);
        List<String> best = scores.entrySet().stream()
                .filter(score -> score.getValue() >= highest)
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
        if (best.size() > 1) {
            ties.put(script.name(), best);
            return Optional.empty();
        }
        return best.stream().findFirst().map(byName::get);
    }

    /** By script, the mappings that fit it equally well. */
    Map<String, List<String>> ties() {
        return ties;
    }

    /** The mappings that have one of these names in this role, once for each name. */
    private Stream<String> named(String role, Stream<String> names) {
        return names.map(Matches::plain)
                .distinct()
                .map(name -> index.getOrDefault(role + " " + name, List.of()))
                .filter(mappings -> mappings.size() <= COMMON)
                .flatMap(List::stream)
                .map(Mapping::name);
    }

    /** In lower case, without a folder or a mapplet before it, and fit to be a file's name. */
    static String plain(String name) {
        return name.substring(name.lastIndexOf('.') + 1)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]+", "_");
    }

    static String stem(String name) {
        return PREFIXES.matcher(plain(name)).replaceFirst("");
    }
}
