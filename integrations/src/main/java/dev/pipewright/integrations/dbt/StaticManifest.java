package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.sql.Jinja;
import dev.pipewright.integrations.sql.Reference;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/** What can be told of a project that dbt cannot parse, from its files alone. It has no tests and no packages. */
final class StaticManifest {

    private final DbtProject project;
    private final Target target;
    private final Templates templates;
    private final Map<String, ObjectNode> entries = new LinkedHashMap<>();

    private StaticManifest(DbtProject project, Target target, Map<String, String> environment) {
        this.project = project;
        this.target = target;
        Map<String, String> names = new HashMap<>(Map.of(
                "target.name",
                target.name(),
                "target.schema",
                target.schema(),
                "target.database",
                target.database(),
                "target.dbname",
                target.database()));
        JsonNode vars = project.settings().path("vars");
        Stream.of(vars, vars.path(project.name()))
                .forEach(scope -> scope.forEachEntry((name, value) -> names.put(name, value.asText())));
        this.templates = new Templates(environment, names);
    }

    static Manifest of(DbtProject project, Target target, Map<String, String> environment) {
        return new StaticManifest(project, target, environment).read();
    }

    private Manifest read() {
        project.files("seed", ".csv").forEach(path -> add("seed", DbtProject.stem(path), path));
        project.files("model", ".sql", ".py")
                .forEach(path -> addQuery(
                        "model", DbtProject.stem(path), path, project.code().text(path)));
        for (String path : project.files("snapshot", ".sql")) {
            SnapshotBlock.allIn(project.code().text(path))
                    .forEach(block -> addQuery("snapshot", block.name(), path, block.body()));
        }
        project.templates().stream()
                .filter(Yamls::isYaml)
                .filter(path -> !path.endsWith(DbtProject.FILE)
                        && project.partAt(path).prefix().equals(project.prefix()))
                .forEach(this::readProperties);
        return new Manifest(entries.values().stream().map(Resource::new).toList());
    }

    private void readProperties(String path) {
        JsonNode properties = Yamls.read(project.code().text(path));
        for (JsonNode source : properties.path("sources")) {
            source.path("tables").forEach(table -> addSource(source, table, path));
        }
        for (JsonNode snapshot : properties.path("snapshots")) {
            if (snapshot.has("relation")) {
                addQuery(
                        "snapshot",
                        snapshot.path("name").asText(),
                        path,
                        "{{ " + snapshot.path("relation").asText() + " }}");
            }
        }
        for (JsonNode model : properties.path("models")) {
            Optional.ofNullable(entries.get(id("model", model.path("name").asText())))
                    .ifPresent(entry ->
                            entry.put("description", model.path("description").asText()));
        }
    }

    private void addQuery(String type, String name, String path, String text) {
        ArrayNode reads = add(type, name, path).putObject("depends_on").putArray("nodes");
        for (Reference reference : Jinja.references(text)) {
            // Only the last part of an id that no resource has counts, which serves seeds and snapshots as well.
            reads.add(id(reference.source() == null ? "model" : "source", reference.relation()));
        }
    }

    private void addSource(JsonNode source, JsonNode table, String path) {
        String sourceName = render(source.path("name"), "");
        String name = render(table.path("name"), "");
        Relation relation = new Relation(
                render(source.path("database"), target.database()),
                render(source.path("schema"), sourceName),
                render(table.path("identifier"), name));
        ObjectNode entry = add("source", sourceName + "." + name, path)
                .put("name", name)
                .put("source_name", sourceName)
                .put("description", table.path("description").asText())
                .put("identifier", relation.identifier());
        place(entry, relation);
        String location = render(SourceYaml.location(source, table), "");
        ObjectNode seed = entries.get(id("seed", relation.identifier()));
        if (!location.isEmpty() && target.adapter().equals("duckdb")) {
            for (var field : Map.of(
                            "name",
                            name,
                            "identifier",
                            relation.identifier(),
                            "schema",
                            relation.schema(),
                            "database",
                            relation.database())
                    .entrySet()) {
                location = location.replaceAll(
                        SourceYaml.placeholder(field.getKey()), Matcher.quoteReplacement(field.getValue()));
            }
            entry.put(
                    "relation_name",
                    location.contains("(") || location.startsWith("'") ? location : Sql.literal(location));
        } else if (seed != null) {
            // Which schema a seed gets is up to macros; a source of its name is most likely its table.
            place(seed, relation);
        }
    }

    private ObjectNode add(String type, String name, String path) {
        ObjectNode entry = JsonNodeFactory.instance
                .objectNode()
                .put("unique_id", id(type, name))
                .put("resource_type", type)
                .put("name", name)
                .put("alias", name)
                .put("package_name", project.name())
                .put("original_file_path", path.substring(project.prefix().length()));
        place(entry, new Relation(target.database(), target.schema(), name));
        entries.put(id(type, name), entry);
        return entry;
    }

    private static void place(ObjectNode entry, Relation relation) {
        entry.put("database", relation.database())
                .put("schema", relation.schema())
                .put("relation_name", relation.quoted());
    }

    private String id(String type, String name) {
        return type + "." + project.name() + "." + name;
    }

    private String render(JsonNode value, String otherwise) {
        try {
            return value.isValueNode() && !value.isNull() ? templates.render(value.asText()) : otherwise;
        } catch (BadInputException needsDbt) {
            return otherwise;
        }
    }
}
