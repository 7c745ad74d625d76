package dev.pipewright.orchestrator.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.storage.IncidentFilter;
import dev.pipewright.orchestrator.storage.PauseSwitch;
import dev.pipewright.orchestrator.storage.Totals;
import jakarta.ws.rs.QueryParam;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/** Every route says who may call it, and the OpenAPI description says what the code does. */
class RoutesTest {
    private static final ObjectMapper MAPPER = new ObjectMapper();
    private static final List<Route> ROUTES = Route.all();
    private static final List<Route> API =
            ROUTES.stream().filter(route -> route.path().startsWith("/api/")).toList();
    private static final JsonNode DESCRIPTION =
            MAPPER.valueToTree(new Yaml().load(OpenApi.class.getResourceAsStream(OpenApi.RESOURCE)));

    @Test
    void everyRouteDeclaresWhoMayCallIt() {
        assertThat(ROUTES).allMatch(route -> route.role().isPresent() != Guards.needsNoRole(route.method()));
        assertThat(ROUTES)
                .filteredOn(route -> route.method().getDeclaringClass().isAnnotationPresent(OpenToAll.class))
                .map(Route::toString)
                .containsExactly("GET /q/openapi", "GET /sign-in", "POST /sign-in", "POST /sign-out");
    }

    /** Each has a test of its own with a wrong signature, so another must not slip in. */
    @Test
    void onlyTheWebhooksCheckTheirOwnCaller() {
        assertThat(ROUTES)
                .filteredOn(route -> route.method().getDeclaringClass().isAnnotationPresent(ChecksItsOwnCaller.class))
                .map(Route::toString)
                .containsExactly(
                        "POST /api/webhooks/dbt-cloud",
                        "POST /api/webhooks/github",
                        "POST /api/webhooks/gitlab",
                        "POST /api/webhooks/slack");
    }

    @Test
    void aSenderCanOnlyReportAndAsk() {
        assertThat(ROUTES)
                .filteredOn(route -> route.role().equals(Optional.of(Role.SENDER)))
                .map(Route::toString)
                .containsExactly(
                        "POST /api/dead-letters/{id}/replay",
                        "POST /api/events",
                        "POST /api/migrations",
                        "POST /api/v1/lineage",
                        "POST /api/v1/lineage/batch",
                        "POST /dead-letters/{id}/replay",
                        "POST /investigate",
                        "POST /migrations");
    }

    @Test
    void onlyApproversDecideAndViewersOnlyRead() {
        assertThat(ROUTES)
                .filteredOn(route -> route.path().contains("/incidents/{id}/"))
                .hasSizeGreaterThanOrEqualTo(10)
                .allMatch(route -> route.role().equals(Optional.of(Role.APPROVER)));
        // MCP sends every message by POST, and holds its tools to the role itself.
        assertThat(ROUTES)
                .filteredOn(route -> route.role().equals(Optional.of(Role.VIEWER))
                        && !route.path().equals("/mcp"))
                .allMatch(route -> route.verb().equals("GET"));
    }

    @Test
    void theDescriptionHasEachRouteWithItsRoleAndParameters() {
        assertThat(DESCRIPTION.get("paths").properties().stream()
                        .flatMap(path -> names(path.getValue()).stream()
                                .map(verb -> verb.toUpperCase(Locale.ROOT) + " " + path.getKey())))
                .containsExactlyInAnyOrderElementsOf(
                        API.stream().map(Route::toString).toList());
        for (Route route : API) {
            JsonNode operation =
                    DESCRIPTION.get("paths").get(route.path()).get(route.verb().toLowerCase(Locale.ROOT));
            assertThat(operation.at("/security/0/bearer/0").asText())
                    .as("%s", route)
                    .isEqualTo(route.role().map(Role::label).orElse(""));
            List<String> described = operation
                    .path("parameters")
                    .valueStream()
                    .map(parameter -> resolve(parameter).get("name").asText())
                    .toList();
            assertThat(Stream.of(route.method().getParameters())
                            .flatMap(parameter -> Stream.ofNullable(parameter.getAnnotation(QueryParam.class)))
                            .map(QueryParam::value))
                    .as("%s", route)
                    .allMatch(described::contains);
        }
        assertThat(DESCRIPTION.findValuesAsText("$ref"))
                .noneMatch(target -> DESCRIPTION.at(target.substring(1)).isMissingNode());
    }

    @Test
    void theSchemasAreThoseOfTheRecords() {
        assertDescribes(schema("IncidentPage"), MAPPER.constructType(IncidentPage.class));
        assertDescribes(schema("DeadLetterPage"), MAPPER.constructType(EventsApi.Letters.class));
        assertDescribes(schema("Pause"), MAPPER.constructType(PauseSwitch.State.class));
        assertDescribes(schema("Totals"), MAPPER.constructType(Totals.class));
        assertThat(schema("Status").get("enum")).map(JsonNode::asText).isEqualTo(IncidentFilter.STATUSES);
        assertThat(Stream.of("Approval", "Declining", "Retry", "Command")
                        .flatMap(body -> names(schema(body).get("properties")).stream()))
                .hasSameElementsAs(propertiesOf(MAPPER.constructType(PersonsDecision.class))
                        .keySet());
    }

    private static void assertDescribes(JsonNode given, JavaType type) {
        JsonNode schema = resolve(given.has("oneOf") ? given.at("/oneOf/0") : given);
        if (type.isCollectionLikeType()) {
            assertDescribes(schema.get("items"), type.getContentType());
        } else if (type.isEnumType()) {
            assertThat(schema.get("enum").valueStream().filter(value -> !value.isNull()))
                    .containsExactlyInAnyOrderElementsOf(
                            MAPPER.<JsonNode>valueToTree(type.getRawClass().getEnumConstants()));
        } else if (type.isRecordType()) {
            Map<String, BeanPropertyDefinition> properties = propertiesOf(type);
            assertThat(names(schema.get("properties"))).as("%s", type).hasSameElementsAs(properties.keySet());
            properties.forEach((name, property) -> {
                JsonNode described = schema.get("properties").get(name);
                boolean nullable = property.getGetter()
                        .getAnnotated()
                        .getAnnotatedReturnType()
                        .isAnnotationPresent(Nullable.class);
                assertThat(described.findValues("type").toString().contains("\"null\""))
                        .as("%s may be null", name)
                        .isEqualTo(nullable);
                assertDescribes(described, property.getPrimaryType());
            });
        } else {
            assertThat(schema.get("type").toString())
                    .as("%s", type)
                    .contains(
                            switch (type.getRawClass().getSimpleName()) {
                                case "long", "Long", "int" -> "integer";
                                case "Double" -> "number";
                                case "boolean" -> "boolean";
                                default -> "string";
                            });
        }
    }

    private static Map<String, BeanPropertyDefinition> propertiesOf(JavaType type) {
        return MAPPER.getSerializationConfig().introspect(type).findProperties().stream()
                .collect(Collectors.toMap(BeanPropertyDefinition::getName, property -> property));
    }

    private static JsonNode schema(String name) {
        return DESCRIPTION.at("/components/schemas/" + name);
    }

    private static JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? DESCRIPTION.at(node.get("$ref").asText().substring(1)) : node;
    }

    private static List<String> names(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }
}
