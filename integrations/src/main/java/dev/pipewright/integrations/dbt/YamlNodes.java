package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.sql.Span;
import java.io.StringReader;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Finds things in YAML that is to be edited in place: unlike a tree of values, its nodes know where they are written. */
final class YamlNodes {
    private YamlNodes() {}

    static Node of(String text) {
        return Yamls.yaml().compose(new StringReader(text));
    }

    /** The entry of a list that has this {@code name}. */
    static Optional<MappingNode> named(Node parent, String list, String name) {
        return entries(parent, list)
                .filter(entry -> at(entry, List.of("name")).orElse(null) instanceof ScalarNode scalar
                        && scalar.getValue().equals(name))
                .map(MappingNode.class::cast)
                .findFirst();
    }

    static Optional<Node> at(Node node, List<String> keys) {
        if (keys.isEmpty()) {
            return Optional.of(node);
        }
        return (node instanceof MappingNode mapping ? mapping.getValue() : List.<NodeTuple>of())
                .stream()
                        .filter(entry -> entry.getKeyNode() instanceof ScalarNode key
                                && key.getValue().equals(keys.get(0)))
                        .findFirst()
                        .flatMap(entry -> at(entry.getValueNode(), keys.subList(1, keys.size())));
    }

    /** The entries of the list under a key. */
    static Stream<Node> entries(Node parent, String list) {
        return at(parent, List.of(list)).stream()
                .flatMap(node -> node instanceof SequenceNode sequence ? sequence.getValue().stream() : Stream.empty());
    }

    /** Empty unless there is a single value under the key. */
    static String text(Node parent, String key) {
        return at(parent, List.of(key)).orElse(null) instanceof ScalarNode scalar ? scalar.getValue() : "";
    }

    /** Marks count code points. */
    static Span span(Node node, String text) {
        return new Span(
                text.offsetByCodePoints(0, node.getStartMark().getIndex()),
                text.offsetByCodePoints(0, node.getEndMark().getIndex()));
    }

    /** Where a single value is written, without its quotes or anchor. Empty for other nodes, and where it has escapes. */
    static Optional<Span> valueSpan(Node node, String text) {
        if (!(node instanceof ScalarNode scalar)) {
            return Optional.empty();
        }
        Span written = span(node, text);
        int at = written.in(text).lastIndexOf(scalar.getValue());
        return at < 0
                ? Optional.empty()
                : Optional.of(new Span(
                        written.start() + at,
                        written.start() + at + scalar.getValue().length()));
    }

    static Stream<Node> descendants(Node node) {
        return Stream.concat(Stream.of(node), children(node).flatMap(YamlNodes::descendants));
    }

    static Stream<Node> children(Node node) {
        if (node instanceof MappingNode mapping) {
            return mapping.getValue().stream().map(NodeTuple::getValueNode);
        }
        return node instanceof SequenceNode sequence ? sequence.getValue().stream() : Stream.empty();
    }
}
