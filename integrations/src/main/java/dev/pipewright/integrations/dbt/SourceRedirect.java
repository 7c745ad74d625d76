package dev.pipewright.integrations.dbt;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.Json;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;

/** Points one source at another table by editing one span of the file that declares it. */
final class SourceRedirect {
    /** A table's name comes from outside, and ends up in YAML, Jinja and SQL. */
    private static final Pattern HARMLESS = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_ .-]*");

    private final String text;

    private SourceRedirect(String text) {
        this.text = text;
    }

    static Optional<String> apply(String text, Resource source, String table) {
        if (!HARMLESS.matcher(table).matches() || !Yamls.read(text).isObject()) {
            return Optional.empty();
        }
        Node root = YamlNodes.of(text);
        return YamlNodes.named(root, "sources", source.text("source_name"))
                .flatMap(declared -> YamlNodes.named(declared, "tables", source.name())
                        .flatMap(entry -> new SourceRedirect(text).redirect(declared, entry, source, table)))
                .filter(edited -> !edited.equals(text) && SourceYaml.differOnlyInLocations(text, edited));
    }

    private Optional<String> redirect(MappingNode declared, MappingNode entry, Resource source, String table) {
        if (!source.isExternal()) {
            return Optional.of(setIdentifier(entry, table));
        }
        for (MappingNode holder : List.of(entry, declared)) {
            for (List<String> keys : SourceYaml.LOCATION_KEYS) {
                if (YamlNodes.at(holder, keys).orElse(null) instanceof ScalarNode location) {
                    if (Pattern.compile(SourceYaml.placeholder("identifier"))
                            .matcher(location.getValue())
                            .find()) {
                        return Optional.of(setIdentifier(entry, table));
                    }
                    return Optional.of(
                            holder.equals(entry)
                                    ? replace(
                                            location,
                                            renamed(text.substring(start(location), end(location)), source, table))
                                    : insert(entry, keys, Json.write(renamed(location.getValue(), source, table))));
                }
            }
        }
        return Optional.empty();
    }

    private static String renamed(String location, Resource source, String table) {
        List<String> paths = FilePaths.in(source.relationName());
        String stem = paths.size() == 1 ? DbtProject.stem(paths.get(0)) : source.name();
        String name = "(?:" + SourceYaml.placeholder("name") + ")";
        // The stem as it may be written: "raw_{name}" for raw_orders.
        String spelled = Stream.of(stem.split(Pattern.quote(source.name()), -1))
                .map(Pattern::quote)
                .collect(joining("(?:" + name + "|" + Pattern.quote(source.name()) + ")"));
        String edited = location.replaceFirst("(?<![\\w.-])" + spelled + "(?=\\.\\w+(?![\\w/]))", table);
        return edited.equals(location) ? location.replaceAll(name, table) : edited;
    }

    private String setIdentifier(MappingNode entry, String table) {
        String value =
                Yamls.read(table).asText().equals(table) && Yamls.read(table).isTextual() ? table : Json.write(table);
        return YamlNodes.at(entry, List.of("identifier"))
                .map(identifier -> replace(identifier, value))
                .orElseGet(() -> insert(entry, List.of("identifier"), value));
    }

    private String replace(Node scalar, String value) {
        String gap = start(scalar) == end(scalar) ? " " : "";
        return text.substring(0, start(scalar)) + gap + value + text.substring(end(scalar));
    }

    /** Adds the value below the deepest of its keys that exists: after a table's name, or first in any other mapping. */
    private String insert(MappingNode mapping, List<String> keys, String value) {
        if (YamlNodes.at(mapping, keys.subList(0, 1)).orElse(null) instanceof MappingNode inner) {
            return insert(inner, keys.subList(1, keys.size()), value);
        }
        if (mapping.getFlowStyle() == DumperOptions.FlowStyle.FLOW) {
            String entry = String.join(": {", keys) + ": " + value + "}".repeat(keys.size() - 1);
            List<NodeTuple> entries = mapping.getValue();
            int at = entries.isEmpty()
                    ? end(mapping) - 1
                    : end(entries.get(entries.size() - 1).getValueNode());
            return text.substring(0, at) + (entries.isEmpty() ? "" : ", ") + entry + text.substring(at);
        }
        Node firstKey = mapping.getValue().get(0).getKeyNode();
        String newLine = (text.contains("\r\n") ? "\r\n" : "\n")
                + " ".repeat(firstKey.getStartMark().getColumn());
        String entry = IntStream.range(0, keys.size())
                .mapToObj(depth -> (depth == 0 ? "" : newLine + "  ".repeat(depth)) + keys.get(depth) + ":")
                .collect(joining("", "", " " + value));
        Optional<Node> name = YamlNodes.at(mapping, List.of("name"));
        if (name.isEmpty()) {
            return text.substring(0, start(firstKey)) + entry + newLine + text.substring(start(firstKey));
        }
        int lineEnd = end(name.get());
        while (lineEnd < text.length() && "\r\n".indexOf(text.charAt(lineEnd)) < 0) {
            lineEnd++;
        }
        return text.substring(0, lineEnd) + newLine + entry + text.substring(lineEnd);
    }

    private int start(Node node) {
        return YamlNodes.span(node, text).start();
    }

    private int end(Node node) {
        return YamlNodes.span(node, text).end();
    }
}
