package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sql.Jinja;
import dev.pipewright.integrations.sql.Span;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;

/**
 * Moves the tests on an input's columns, and the rows that unit tests give for it, to the columns' new names. Left as
 * they are they cannot run, and dbt skips every model below. What a test expects never changes.
 *
 * @param input the resources that are this input: a seed may be declared as a source too
 */
record ColumnTests(List<Resource> input, Renames renames) {
    /** The arguments of a table's own tests that hold nothing but names of its columns. */
    private static final List<String> COLUMN_ARGUMENTS = List.of("column_name", "combination_of_columns");

    Tree follow(DbtProject project) {
        Tree code = project.code();
        Set<String> fixtures = new HashSet<>();
        for (String file : project.templates()) {
            String text = code.text(file);
            if (Yamls.isYaml(file) && Yamls.read(text).isObject()) {
                Node root = YamlNodes.of(text);
                given(root).forEach(rows -> fixtures.addAll(Fixtures.filesOf(rows, project.partAt(file))));
                Stream<Span> places = Stream.concat(
                        tested(root).flatMap(name -> YamlNodes.valueSpan(name, text).stream()),
                        given(root).flatMap(rows -> Fixtures.columnsOf(rows, text)));
                code = code.withText(file, renames.applyTo(text, places));
            }
        }
        for (String file : fixtures) {
            String text = code.text(file);
            code = code.withText(file, renames.applyTo(text, Fixtures.columnsOfFile(file, text)));
        }
        return code;
    }

    private Stream<Node> tested(Node root) {
        Stream<Node> own = input.stream()
                .flatMap(resource -> declaration(root, resource).stream())
                .flatMap(table -> Stream.concat(
                        YamlNodes.entries(table, "columns")
                                .flatMap(column -> YamlNodes.at(column, List.of("name")).stream()),
                        columnArguments(table)));
        Stream<Node> fields = YamlNodes.descendants(root)
                .filter(test -> pointsAtInput(test, "to"))
                .flatMap(test -> YamlNodes.at(test, List.of("field")).stream());
        return Stream.concat(own, fields);
    }

    private static Optional<MappingNode> declaration(Node root, Resource resource) {
        return resource.isSeed()
                ? YamlNodes.named(root, "seeds", resource.name())
                : YamlNodes.named(root, "sources", resource.text("source_name"))
                        .flatMap(source -> YamlNodes.named(source, "tables", resource.name()));
    }

    private static Stream<Node> columnArguments(Node table) {
        return Stream.of("tests", "data_tests")
                .flatMap(key -> YamlNodes.entries(table, key))
                .flatMap(YamlNodes::descendants)
                .flatMap(test -> COLUMN_ARGUMENTS.stream().flatMap(key -> YamlNodes.at(test, List.of(key)).stream()))
                .flatMap(YamlNodes::descendants);
    }

    private Stream<Node> given(Node root) {
        return YamlNodes.entries(root, "unit_tests")
                .flatMap(test -> YamlNodes.entries(test, "given"))
                .filter(rows -> pointsAtInput(rows, "input"));
    }

    private boolean pointsAtInput(Node mapping, String key) {
        return YamlNodes.at(mapping, List.of(key)).orElse(null) instanceof ScalarNode call
                && Jinja.references("{{ " + call.getValue() + " }}").stream()
                        .anyMatch(reference -> input.stream()
                                .anyMatch(resource -> reference.name().equals(resource.name())
                                        && Objects.equals(
                                                reference.source(),
                                                resource.isSeed() ? null : resource.text("source_name"))));
    }
}
