package dev.pipewright.integrations.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds {@code docs/pipewright.schema.json} to the reader, by changing a file that has every key in every place. */
class ConfigSchemaTest {
    private static final Path HOME = Path.of(System.getProperty("pipewright.home"));
    private static final YAMLMapper YAML = new YAMLMapper();
    private static final SchemaRegistry VALIDATOR = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7);
    private static final JsonNode DOCUMENT = yaml(read(HOME.resolve("docs/pipewright.schema.json")));
    private static final Schema SCHEMA = VALIDATOR.getSchema(DOCUMENT);

    private static final String UNKNOWN = "zzzz";
    private static final JsonNode OTHER_VALUES =
            yaml("[zzzz, 0, 7, '7', -1, 0.5, 15m, 0s, true, null, [], [a], [[a]], {}, {a: b}, 'a://b']");
    private static final JsonNode EVERY_KEY = yaml("""
            kind: pyspark
            models: jobs
            sources: {postgres_url_env: SHOP, schema: raw}
            last_good: {ref: good, sources: old}
            expected: legacy
            mappings: [exports]
            parameters: {env: prod, load: {region: north}}
            spark: {spark.sql.ansi.enabled: false}
            dbt: {project: shop, target: prod, scratch_target: scratch, environment: [A]}
            time_limit_seconds: 60
            owner: platform
            severity: high
            row_values: shown
            schedule: 1h
            limits: {open_requests: 5, incidents_per_hour: 20}
            retry:
              command: [rerun]
              environment: [A]
              stop_after_attempt: 2
              stop_after_delay: 1h
              pause: 5s
              retry_clauses: [{pattern: memory, max_attempts: 1}]
            nodes:
              orders: {names: [job], owner: finance, severity: low, retry: {airflow: {dag: d, task: t}}}
            routes: [{owner: finance, severity: high, channel: pager}]
            checks:
              orders:
                - {test: not_null, column: a, name: given, severity: warn}
                - {test: not_empty, column: a}
                - {test: unique, column: a}
                - {test: combination_unique, columns: [a]}
                - {test: in_range, column: a, min: 0}
                - {test: in_range, column: a, max: 9}
                - {test: in_set, column: a, values: [open]}
                - {test: count_equal, count: 1}
                - {test: count_greater_than, count: 1}
                - {test: count_less_than, count: 1}
                - {test: relationships, column: a, to: b, field: c}
                - {test: row_count_drift, max_change: 0.3}
                - {test: sql, query: select 1}
            """);

    @Test
    void itIsASchemaThatDescribesEveryKey() {
        assertThat(VALIDATOR
                        .getSchema(SchemaLocation.of(DOCUMENT.path("$schema").asText()))
                        .validate(DOCUMENT))
                .isEmpty();
        assertThat(closedMappings()
                        .flatMap(mapping -> mapping.path("properties").valueStream()))
                .allMatch(key -> key.has("description") || key.has("$ref") || key.isBoolean());
    }

    @Test
    void bothAcceptAndRefuseTheSameFiles() {
        Map<String, JsonNode> variants = variants();
        List<String> disputed = new ArrayList<>();
        variants.forEach((change, file) -> {
            String complaint = complaintAbout(file.toString());
            if (complaint.isEmpty() != SCHEMA.validate(file).isEmpty()) {
                disputed.add(change + (complaint.isEmpty() ? ": only the schema refuses" : ": " + complaint));
            }
        });

        assertThat(complaintAbout(EVERY_KEY.toString())).isEmpty();
        assertThat(variants.values()).anyMatch(file -> !SCHEMA.validate(file).isEmpty());
        assertThat(disputed).isEmpty();
    }

    @Test
    void bothKnowTheSameKeysAndChoices() {
        Pattern listing = Pattern.compile("'" + UNKNOWN + "'; expected one of (.*)");
        Set<Set<String>> ofReader = new HashSet<>();
        variants().forEach((change, file) -> {
            if (change.contains(UNKNOWN)) {
                listing.matcher(complaintAbout(file.toString()))
                        .results()
                        .forEach(found -> ofReader.add(Set.of(found.group(1).split(", "))));
            }
        });
        Stream<Stream<String>> keys = closedMappings()
                .map(mapping -> mapping.path("properties").propertyStream().map(Map.Entry::getKey));
        Stream<Stream<String>> choices = placesIn(DOCUMENT, "").values().stream()
                .filter(part -> part.has("enum") && part.has("description"))
                .map(part -> part.path("enum")
                        .valueStream()
                        .filter(JsonNode::isTextual)
                        .map(JsonNode::asText));

        assertThat(ofReader)
                .isEqualTo(Stream.concat(keys, choices)
                        .map(words -> words.collect(Collectors.toSet()))
                        .collect(Collectors.toSet()));
    }

    @Test
    void everyExampleAndEverySnippetOfTheManualPassesBoth() {
        Pattern snippet = Pattern.compile("(?s)```yaml\n(.*?)```");
        List<String> files = new ArrayList<>();
        for (Path path : Folders.filesBelow(HOME, Pattern.compile("\\..*|target"), 10, Integer.MAX_VALUE)
                .keySet()) {
            if (path.endsWith(PipelineConfig.FILE)) {
                files.add(read(HOME.resolve(path)));
            } else if (path.toString().endsWith(".md")) {
                snippet.matcher(read(HOME.resolve(path)))
                        .results()
                        .map(found -> found.group(1).stripIndent())
                        .filter(text -> ConfigFile.KEYS.stream().anyMatch(yaml(text)::has)
                                && !yaml(text).has("apiVersion"))
                        .forEach(text -> files.add(yaml(text).has("kind") ? text : "kind: dbt\n" + text));
            }
        }

        assertThat(files).hasSizeGreaterThan(10).allSatisfy(text -> {
            assertThat(complaintAbout(text)).isEmpty();
            assertThat(SCHEMA.validate(yaml(text))).isEmpty();
        });
    }

    private static Stream<JsonNode> closedMappings() {
        return placesIn(DOCUMENT, "").values().stream()
                .filter(part -> part.path("additionalProperties").isBoolean());
    }

    /** By what was changed: each key left out, each value replaced by every kind of other, and an unknown key added. */
    private static Map<String, JsonNode> variants() {
        Map<String, JsonNode> variants = new LinkedHashMap<>();
        placesIn(EVERY_KEY, "").forEach((place, part) -> {
            if (part.isObject()) {
                variants.put(place + " with " + UNKNOWN, changed(place, copy -> ((ObjectNode) copy).put(UNKNOWN, "a")));
                part.fieldNames().forEachRemaining(key -> {
                    variants.put(place + " without " + key, changed(place, copy -> ((ObjectNode) copy).remove(key)));
                    OTHER_VALUES.forEach(value -> variants.put(
                            place + "/" + key + " as " + value,
                            changed(place, copy -> ((ObjectNode) copy).set(key, value))));
                });
            } else if (part.isArray()) {
                OTHER_VALUES.forEach(value ->
                        variants.put(place + " with " + value, changed(place, copy -> ((ArrayNode) copy).add(value))));
            }
        });
        variants.put("both hooks", changed("/retry", copy -> ((ObjectNode) copy).putObject("airflow")));
        return variants;
    }

    private static JsonNode changed(String place, Consumer<JsonNode> change) {
        JsonNode copy = EVERY_KEY.deepCopy();
        change.accept(copy.at(place));
        return copy;
    }

    /** Every part of a document, by its JSON pointer. */
    private static Map<String, JsonNode> placesIn(JsonNode part, String pointer) {
        Map<String, JsonNode> places = new LinkedHashMap<>(Map.of(pointer, part));
        part.properties().forEach(entry -> places.putAll(placesIn(entry.getValue(), pointer + "/" + entry.getKey())));
        for (int at = 0; part.isArray() && at < part.size(); at++) {
            places.putAll(placesIn(part.get(at), pointer + "/" + at));
        }
        return places;
    }

    /** Empty if the reader accepts it. */
    private static String complaintAbout(String text) {
        try {
            ConfigFile.parse(text);
            return "";
        } catch (BadInputException e) {
            return e.getMessage();
        }
    }

    private static JsonNode yaml(String text) {
        try {
            return YAML.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
