package dev.pipewright.integrations.scripts;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A PowerCenter mapping, reduced to what says how it behaves. */
public record Mapping(
        String name, List<Transformation> transformations, List<Link> links, Map<String, String> parameters) {
    /**
     * A source, a target or a transformation.
     *
     * @param type as for a {@link Component}
     * @param ports in their order
     * @param attributes those that are set, under PowerCenter's own names, such as {@code Join Type}
     */
    public record Transformation(String name, String type, List<Port> ports, Map<String, String> attributes) {
        public Transformation {
            ports = List.copyOf(ports);
            attributes = Collections.unmodifiableMap(new TreeMap<>(attributes));
        }
    }

    /** {@code role} is PowerCenter's port type, such as {@code INPUT/OUTPUT/MASTER}; {@code expression} is empty where a port only passes its value on. */
    public record Port(String name, String type, String role, String expression) {}

    /** Rows flow from one transformation to another. */
    public record Link(String from, String to) {}

    public Mapping {
        transformations = List.copyOf(transformations);
        links = List.copyOf(links);
        parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
    }
}
