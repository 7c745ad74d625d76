package dev.pipewright.integrations.config;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The values of widgets and mapping parameters: for all scripts, and for single nodes. */
public record Parameters(Map<String, String> shared, Map<String, Map<String, String>> byNode) {
    public static final Parameters NONE = new Parameters(Map.of(), Map.of());

    public Parameters {
        shared = Map.copyOf(shared);
        Map<String, Map<String, String>> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        byNode.forEach((node, values) -> anyCase.put(node, Map.copyOf(values)));
        byNode = Collections.unmodifiableMap(anyCase);
    }

    /** A node's own value comes before the shared one. */
    public Map<String, String> of(String node) {
        Map<String, String> values = new TreeMap<>(shared);
        values.putAll(byNode.getOrDefault(node, Map.of()));
        return Collections.unmodifiableMap(values);
    }

    /** A key that holds keys names a node. */
    static Parameters read(Yaml parameters) {
        Map<String, String> shared = new HashMap<>();
        Map<String, Map<String, String>> byNode = new HashMap<>();
        parameters.entries().forEach((key, value) -> {
            if (value.isMapping()) {
                Map<String, String> own = byNode.computeIfAbsent(key, node -> new HashMap<>());
                value.entries().values().forEach(entry -> own.put(name(entry), entry.text()));
            } else {
                shared.put(name(value), value.text());
            }
        });
        return new Parameters(shared, byNode);
    }

    /** PowerCenter's parameter files write {@code $$NAME}. */
    private static String name(Yaml entry) {
        String name = entry.name().replaceFirst("^\\$\\$", "");
        if (!name.matches("[^=\\p{Cntrl}]+")) {
            throw entry.mistake("'" + entry.name() + "' cannot be the name of a parameter");
        }
        return name;
    }
}
