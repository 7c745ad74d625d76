package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.sql.Jinja;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;

/** Moves the tests on an input's column to its new name. Left as they are they cannot run, and dbt skips every model below. */
final class ColumnTests {
    private ColumnTests() {}

    static String follow(String text, Resource input, String column, String newName) {
        // The name comes from outside, and dbt puts it into Jinja and SQL unquoted.
        if (!newName.matches("[\\p{L}_][\\p{L}\\p{N}_]*") || !Yamls.read(text).isObject()) {
            return text;
        }
        Node root = YamlNodes.of(text);
        Optional<MappingNode> declared = input.isSeed()
                ? YamlNodes.named(root, "seeds", input.name())
                : YamlNodes.named(root, "sources", input.text("source_name"))
                        .flatMap(source -> YamlNodes.named(source, "tables", input.name()));
        Stream<Node> names = declared.flatMap(table -> YamlNodes.at(table, List.of("columns"))).stream()
                .flatMap(YamlNodes::children)
                .flatMap(entry -> YamlNodes.at(entry, List.of("name")).stream());
        Stream<Node> fields = YamlNodes.descendants(root)
                .filter(test -> pointsAt(test, input))
                .flatMap(test -> YamlNodes.at(test, List.of("field")).stream());

        StringBuilder edited = new StringBuilder(text);
        Stream.concat(names, fields)
                .filter(node ->
                        node instanceof ScalarNode scalar && scalar.getValue().equalsIgnoreCase(column))
                .distinct()
                .sorted(Comparator.comparingInt(node -> -node.getStartMark().getIndex()))
                .forEach(node -> {
                    int start = text.indexOf(
                            ((ScalarNode) node).getValue(),
                            text.offsetByCodePoints(0, node.getStartMark().getIndex()));
                    edited.replace(start, start + column.length(), newName);
                });
        return edited.toString();
    }

    private static boolean pointsAt(Node test, Resource input) {
        return YamlNodes.at(test, List.of("to")).orElse(null) instanceof ScalarNode to
                && Jinja.references("{{ " + to.getValue() + " }}").stream()
                        .anyMatch(reference -> reference.name().equals(input.name())
                                && Objects.equals(
                                        reference.source(), input.isSeed() ? null : input.text("source_name")));
    }
}
