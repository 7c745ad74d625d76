package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sql.Catalog;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.InputRewrite;
import dev.pipewright.integrations.sql.Jinja;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A snapshot that names a {@code relation} in YAML, and so has no query to edit. It can read an ephemeral model instead.
 * Turning it into a SQL snapshot would not do: dbt's partial parsing then loses its settings, and the next build fails.
 *
 * @param file the YAML file
 * @param modelFolder where the model would go
 */
record YamlSnapshot(String file, String name, String relation, String modelFolder) {
    private static final String RELATION = "relation";
    private static final String EPHEMERAL = "{{ config(materialized='ephemeral') }}";

    static List<YamlSnapshot> allIn(DbtProject project) {
        List<YamlSnapshot> all = new ArrayList<>();
        for (String file : project.templates()) {
            List<String> folders = project.partAt(file).folders("model");
            if (Yamls.isYaml(file)
                    && !folders.isEmpty()
                    && project.code().text(file).contains(RELATION + ":")) {
                for (JsonNode entry : Yamls.read(project.code().text(file)).path("snapshots")) {
                    String name = entry.path("name").asText();
                    if (entry.path(RELATION).isTextual() && name.matches("\\w+")) {
                        all.add(new YamlSnapshot(
                                file, name, entry.path(RELATION).asText(), folders.get(0)));
                    }
                }
            }
        }
        return all;
    }

    String modelFile() {
        return modelFolder + name + "_input.sql";
    }

    private String modelCall() {
        return "ref('" + name + "_input')";
    }

    /** The code with a model in between that gives the relation its old shape; as it was if that cannot be written. */
    Tree adapt(Tree code, Catalog before, Catalog after, InputChange change, Dialect dialect) {
        String query = "select * from {{ " + relation + " }}";
        String lineEnd = code.text(file).contains("\r\n") ? "\r\n" : "\n";
        return Jinja.references(query).stream()
                .filter(read -> !code.has(modelFile()))
                .map(read -> new InputChange(
                        read.relation(),
                        change.renamedTo(),
                        change.columns(),
                        change.deduplicate(),
                        change.uniqueKey()))
                .flatMap(own -> InputRewrite.candidates(query, before, after, List.of(own), dialect).stream())
                .filter(adapted -> !adapted.equals(query))
                .findFirst()
                .map(adapted -> (EPHEMERAL + "\n\n" + adapted + "\n").replace("\n", lineEnd))
                .flatMap(model -> readingTheModel(code.text(file))
                        .map(yaml -> code.withText(file, yaml).withText(modelFile(), model)))
                .orElse(code);
    }

    /** Empty where the edit would change more, as when an anchor shares the relation. */
    private Optional<String> readingTheModel(String text) {
        return YamlNodes.named(YamlNodes.of(text), "snapshots", name)
                .flatMap(entry -> YamlNodes.at(entry, List.of(RELATION)))
                .map(value -> YamlNodes.span(value, text))
                .map(value -> text.substring(0, value.start()) + modelCall() + text.substring(value.end()))
                .filter(edited -> Yamls.read(edited).equals(readingTheirModels(text, List.of(this))));
    }

    /** Whether in the later code it reads its model, which is new and has no other setting than to be ephemeral. */
    boolean getsItsModel(Tree before, Tree after) {
        return !before.has(modelFile())
                && after.has(modelFile())
                && after.has(file)
                && ConfigCalls.in(after.text(modelFile())).equals(ConfigCalls.in(EPHEMERAL))
                && SnapshotBlock.allIn(after.text(modelFile())).isEmpty()
                && SourceYaml.named(Yamls.read(after.text(file)).path("snapshots"), name).stream()
                        .anyMatch(entry -> entry.path(RELATION).asText().equals(modelCall()));
    }

    /** What a YAML file declares once these snapshots read their models. */
    static JsonNode readingTheirModels(String text, List<YamlSnapshot> snapshots) {
        JsonNode properties = Yamls.read(text);
        snapshots.forEach(snapshot -> SourceYaml.named(properties.path("snapshots"), snapshot.name())
                .forEach(entry -> ((ObjectNode) entry).put(RELATION, snapshot.modelCall())));
        return properties;
    }
}
