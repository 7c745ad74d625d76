package dev.pipewright.integrations.config;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** One mapping of {@code pipewright.yml}. A mistake in it is noted, and reading goes on as if that key were absent. */
final class Section {
    private final Yaml value;
    private final Mistakes mistakes;
    private final Map<String, Yaml> entries;

    /** A key that is misspelt is not reported as missing too. */
    private final Set<String> misspelt = new HashSet<>();

    /** Throws unless the value is a mapping. */
    Section(Yaml value, Mistakes mistakes) {
        this.value = value;
        this.mistakes = mistakes;
        this.entries = value.entries(mistakes::add);
    }

    Section allowing(Collection<String> keys) {
        entries.forEach((key, entry) -> {
            if (!keys.contains(key)) {
                mistakes.add(entry, "unknown key '%s'; %s".formatted(key, Guesses.hintForKey(key, keys)));
                misspelt.addAll(Guesses.meant(key, keys));
            }
        });
        return this;
    }

    /** A value within this one, as a section with these keys. */
    Section open(Yaml inner, Keys keys) {
        return open(inner).allowing(keys.names());
    }

    Section open(Yaml inner) {
        return new Section(inner, mistakes);
    }

    /** In the order of the file. */
    Set<String> keys() {
        return entries.keySet();
    }

    boolean has(String key) {
        return entries.containsKey(key) || misspelt.contains(key);
    }

    void refuse(String problem) {
        mistakes.add(value, problem);
    }

    <T> Optional<T> optional(String key, Function<Yaml, T> reader) {
        return Optional.ofNullable(entries.get(key)).flatMap(entry -> mistakes.attempt(() -> reader.apply(entry)));
    }

    /** Empty only after a mistake. */
    <T> Optional<T> required(String key, Function<Yaml, T> reader) {
        if (!has(key)) {
            refuse("%s needs '%s'".formatted(value.name(), key));
        }
        return optional(key, reader);
    }

    Optional<String> text(String key) {
        return optional(key, Yaml::text);
    }

    Optional<Section> section(String key, Keys keys) {
        return optional(key, inner -> open(inner, keys));
    }

    /** The items of a list within this section, without those that hold a mistake. */
    <T> List<T> items(Yaml list, Function<Yaml, Optional<T>> reader) {
        return list.items().stream()
                .flatMap(item -> mistakes.attempt(() -> reader.apply(item)).flatMap(read -> read).stream())
                .toList();
    }

    /** The mapping under a key, whose own keys are the user's names. Empty if there is none. */
    <T> Map<String, T> byName(String key, Function<Yaml, T> reader) {
        Map<String, T> read = new LinkedHashMap<>();
        optional(key, this::open)
                .ifPresent(named -> named.entries
                        .keySet()
                        .forEach(name -> named.optional(name, reader).ifPresent(one -> read.put(name, one))));
        return read;
    }
}
