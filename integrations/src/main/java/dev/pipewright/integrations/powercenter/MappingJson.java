package dev.pipewright.integrations.powercenter;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.scripts.Mapping;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A mapping as compact JSON, for people and prompts: a line of text for each port, and nothing that is empty. */
public final class MappingJson {
    private MappingJson() {}

    public static String write(Mapping mapping) {
        return Json.write(tree(mapping));
    }

    /** As maps and lists, to be part of a larger document. */
    public static Map<String, Object> tree(Mapping mapping) {
        Map<String, List<Mapping.Link>> inputs =
                mapping.links().stream().collect(Collectors.groupingBy(Mapping.Link::to));
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("mapping", mapping.name());
        tree.put("parameters", mapping.parameters());
        tree.put(
                "transformations",
                mapping.transformations().stream()
                        .map(one -> transformation(one, inputs.getOrDefault(one.name(), List.of())))
                        .toList());
        return withoutEmpty(tree);
    }

    private static Map<String, Object> transformation(
            Mapping.Transformation transformation, List<Mapping.Link> inputs) {
        Map<String, List<String>> from = new LinkedHashMap<>();
        inputs.forEach(link -> from.put(
                link.from(),
                link.ports().entrySet().stream()
                        .map(port -> port.getKey().equals(port.getValue())
                                ? port.getKey()
                                : port.getValue() + " as " + port.getKey())
                        .toList()));
        Map<String, Object> tree = new LinkedHashMap<>();
        tree.put("name", transformation.name());
        tree.put("type", transformation.type());
        tree.put("from", from);
        tree.put("ports", transformation.ports().stream().map(MappingJson::port).toList());
        tree.put("attributes", transformation.attributes());
        return withoutEmpty(tree);
    }

    private static String port(Mapping.Port port) {
        return port.name()
                + after(" ", port.type())
                + after(" ", port.role().replaceFirst("^INPUT/OUTPUT/?", ""))
                + after(" in group ", port.group())
                + after(" default ", port.defaultValue())
                + after(" = ", port.expression());
    }

    private static String after(String words, String value) {
        return value.isEmpty() ? "" : words + value;
    }

    private static Map<String, Object> withoutEmpty(Map<String, Object> tree) {
        tree.values().removeIf(value -> value.equals(Map.of()) || value.equals(List.of()));
        return tree;
    }
}
