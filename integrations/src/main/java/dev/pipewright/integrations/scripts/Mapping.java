package dev.pipewright.integrations.scripts;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A PowerCenter mapping, reduced to what says how it behaves.
 *
 * @param transformations in the order that rows flow
 * @param parameters the default value of each parameter and variable, by its name without {@code $$}
 */
public record Mapping(
        String name, List<Transformation> transformations, List<Link> links, Map<String, String> parameters) {
    /** The attribute that names the table or file of a source or target definition. A source qualifier has none. */
    public static final String TABLE = "Table Name";

    /**
     * A source, a target or a transformation. One inside a mapplet is named {@code mapplet.name}.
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

        /** By its name in any case; empty if it is not set. */
        public String attribute(String wanted) {
            return attributes.entrySet().stream()
                    .filter(attribute -> attribute.getKey().equalsIgnoreCase(wanted))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse("");
        }

        /** Which of several matches a lookup returns, in lower case; empty if it is not set. */
        public String lookupPolicy() {
            return attribute("Lookup policy on multiple match").toLowerCase(Locale.ROOT);
        }

        /** The names of the ports that have a role, such as {@code MASTER}. */
        public List<String> portsWith(String role) {
            return ports.stream()
                    .filter(port -> port.role().toUpperCase(Locale.ROOT).contains(role))
                    .map(Port::name)
                    .toList();
        }
    }

    /**
     * A port, or a field of a source or target.
     *
     * @param role PowerCenter's port type, such as {@code INPUT/OUTPUT/MASTER}, followed by whichever of
     *     {@code GROUPBY}, {@code PRIMARY KEY} and {@code SORT ASCENDING} or {@code SORT DESCENDING} apply
     * @param expression empty where a port only passes its value on
     * @param group of a router or a union; else empty
     * @param defaultValue what stands in for a null or an error; empty for none
     */
    public record Port(String name, String type, String role, String expression, String group, String defaultValue) {
        public Port(String name, String type, String role, String expression) {
            this(name, type, role, expression, "", "");
        }
    }

    /** Rows flow from one transformation to another. {@code ports} gives, for each port of the latter, the one that feeds it. */
    public record Link(String from, String to, Map<String, String> ports) {
        public Link {
            ports = Collections.unmodifiableMap(new LinkedHashMap<>(ports));
        }

        public Link(String from, String to) {
            this(from, to, Map.of());
        }
    }

    public Mapping {
        transformations = List.copyOf(transformations);
        links = List.copyOf(links);
        parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
    }

    /** The bare names of its sources and lookup tables. */
    public List<String> reads() {
        return tables(Stream.concat(attributes("source", TABLE), attributes("lookup", "Lookup table name")));
    }

    /** The bare names of its targets. */
    public List<String> writes() {
        return tables(attributes("target", TABLE));
    }

    private Stream<String> attributes(String type, String attribute) {
        return transformations.stream()
                .filter(transformation -> transformation.type().equals(type))
                .map(transformation -> transformation.attributes().getOrDefault(attribute, ""));
    }

    private static List<String> tables(Stream<String> names) {
        Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        return names.map(table -> table.substring(table.lastIndexOf('.') + 1)
                        .replaceAll("[\"\\[\\]]", "")
                        .strip())
                .filter(table -> !table.isEmpty() && seen.add(table))
                .toList();
    }
}
