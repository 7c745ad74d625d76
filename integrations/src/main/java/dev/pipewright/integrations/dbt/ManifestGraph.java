package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** dbt's manifest as our graph. */
final class ManifestGraph {
    private ManifestGraph() {}

    static Graph of(Manifest manifest, DbtProject project) {
        Map<String, List<Resource>> byNode =
                manifest
                        .those(resource -> resource.isModel() || resource.isTest() || Manifest.isInput(resource))
                        .stream()
                        .collect(Collectors.groupingBy(manifest::name));
        return new Graph(Stream.concat(manifest.inputs().stream(), manifest.those(Resource::isModel).stream())
                .map(resource -> node(resource, requireNonNull(byNode.get(manifest.name(resource))), manifest, project))
                .toList());
    }

    /** The parts are the resource itself, its tests, and the sources that declare its table. */
    private static Node node(Resource resource, List<Resource> parts, Manifest manifest, DbtProject project) {
        Optional<String> query = project.pathOf(resource).filter(file -> resource.isModel() && !Yamls.isYaml(file));
        List<String> checks = new ArrayList<>(parts.stream()
                .filter(Resource::isTest)
                .map(ManifestGraph::describe)
                .toList());
        if (resource.json().at("/config/contract/enforced").asBoolean()) {
            checks.add(resource.json()
                    .path("columns")
                    .valueStream()
                    .map(column -> column.path("name").asText() + " "
                            + column.path("data_type").asText())
                    .collect(joining(", ", "contract(", ")")));
        }
        return new Node(
                manifest.name(resource),
                resource.isModel() ? Node.Role.MODEL : Node.Role.SOURCE,
                manifest.table(resource),
                query.orElse(null),
                resource.text("description").strip(),
                resource.dependsOn().stream()
                        .filter(id -> !id.startsWith("function."))
                        .map(manifest::name)
                        .distinct()
                        .toList(),
                parts.stream()
                        .flatMap(part -> aliases(part, manifest))
                        .distinct()
                        .toList(),
                checks);
    }

    private static Stream<String> aliases(Resource part, Manifest manifest) {
        List<String> aliases = new ArrayList<>(List.of(part.id()));
        if (part.isTest()) {
            // Some tools leave out the hash at the end of a generic test's id.
            aliases.addAll(List.of(part.name(), "test." + part.qualifiedName()));
        } else {
            Relation relation = part.relation();
            aliases.addAll(List.of(
                    part.qualifiedName(),
                    relation.toString(),
                    relation.schema() + "." + relation.identifier(),
                    relation.identifier(),
                    manifest.table(part)));
            if (part.text("version").equals(part.text("latest_version"))) {
                aliases.add(part.text("name"));
            }
        }
        return aliases.stream();
    }

    private static String describe(Resource test) {
        String column = test.testedColumn();
        return (column == null ? test.name() : test.testType() + "(" + column + ")")
                + (test.warnsOnly() ? ", warns only" : "");
    }
}
