package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A coding assistant's day, through the official Python client: first alone on stdio, then beside a running service. */
class McpIT {
    private static final String STAGING = "models/stg_orders.sql";
    private static final String VIEWER = "token-of-a-viewer";
    private static final String FIRST_TOTAL = "538.04";

    @TempDir
    Path folder;

    private Repo repo;
    private Path data;

    @Test
    void anAssistantStudiesAFaultAndHasItsFixVerified() throws IOException {
        data = folder.resolve("data");
        repo = Repo.of(
                Tree.ofFolder(Shell.HOME.resolve("examples/orders-sql"))
                        .withText(".pipewright/rules/money.md", "Amounts are in euros.\n")
                        .withText(".pipewright/commands/review.md", "Review $1 for fan-out.\n")
                        .withText("docs/pipelines/fct_orders.md", "One row an order, such as ‹" + FIRST_TOTAL + "›.\n"),
                folder.resolve("orders"));
        String incident;
        try (McpAssistant assistant = onStdio("auto")) {
            assertThat(assistant.revision()).isEqualTo("2026-07-28");
            readsTheShelves(assistant);
            looksAround(assistant);
            verifiesPatches(assistant);
            explainsAFormThatNoRuleKnows(assistant);
            assertThat(data.resolve("postgres")).doesNotExist();
            incident = startsATriage(assistant);
        }
        assertThat(data).isDirectoryNotContaining("glob:**/mcp-scratch-*");

        try (Server server = new Server(
                        repo.folder().toString(),
                        data,
                        Map.of(
                                "PIPEWRIGHT_URL",
                                "https://data.example/tools/pipewright",
                                "PIPEWRIGHT_VIEWER_TOKEN",
                                VIEWER));
                McpProxy proxy = new McpProxy(server.url())) {
            String branches = repo.ourBranches();
            try (McpAssistant assistant = onHttp(proxy, "auto", Server.APPROVER)) {
                assertThat(assistant.revision()).isEqualTo("2026-07-28");
                assertThat(assistant.ask("list_tools").findValuesAsText("name"))
                        .contains("verify_patch")
                        .noneMatch(name -> name.matches(".*(approve|merge).*"));
                assertThat(assistant.call("explain_incident", Map.of("incident", incident)))
                        .contains(
                                "Proven fix",
                                "gross_value",
                                "https://data.example/tools/pipewright/incidents/" + incident)
                        .doesNotContain(FIRST_TOTAL);
                assertThat(assistant.refusal("explain_incident", Map.of("incident", "nope")))
                        .contains("There is no incident nope");
                JsonNode verdict = assistant.ask(
                        "call_tool", "verify_patch", Map.of("incident", incident, "edits", reading("gross_value")));
                assertThat(verdict.toString()).contains("Verdict: proven");
                assertThat(verdict.get("progress").toString()).contains("Replaying the patch");
            }
            try (McpAssistant viewer = onHttp(proxy, "legacy", VIEWER)) {
                assertThat(viewer.revision()).isEqualTo("2025-11-25");
                assertThat(viewer.call("list_incidents", Map.of())).contains(incident, "Proven fix");
                assertThat(viewer.ask("list_tools").findValuesAsText("name"))
                        .contains("lineage")
                        .doesNotContain("query", "verify_patch", "start_triage");
                assertThat(viewer.refusal("start_triage", Map.of("node", "stg_orders")))
                        .contains("needs the sender role");
                assertThat(viewer.refusal("verify_patch", Map.of("edits", reading("gross_value"))))
                        .contains("needs the sender role");
            }
            try (McpAssistant assistant = onStdio("legacy")) {
                assertThat(assistant.revision()).isEqualTo("2025-11-25");
                JsonNode verdict = assistant.ask(
                        "call_tool", "verify_patch", Map.of("incident", incident, "edits", reading("gross_value * 2")));
                assertThat(verdict.toString()).contains("Verdict: refused");
                assertThat(verdict.get("progress").toString()).contains("Replaying the patch");
                assertThat(assistant
                                .ask("read_resource", "pipewright://manual/../pom.xml")
                                .at("/error/code")
                                .asInt())
                        .isEqualTo(-32002);
            }
            guardsItsDoor(server);
            assertThat(repo.ourBranches()).isEqualTo(branches);
        }
    }

    private static void readsTheShelves(McpAssistant assistant) throws IOException {
        assertThat(assistant.call("list_incidents", Map.of())).isEqualTo("There are no incidents.");
        assertThat(assistant.ask("list_resources").findValuesAsText("uri"))
                .contains(
                        "pipewright://manual/proof.md",
                        "pipewright://known-issues/renamed-column",
                        "pipewright://projects/orders/.pipewright/rules/money.md");
        assertThat(assistant
                        .ask("read_resource", "pipewright://projects/orders/docs/pipelines/fct_orders.md")
                        .at("/contents/0/text")
                        .asText())
                .isEqualTo("One row an order, such as ‹masked›.\n");
        assertThat(assistant
                        .ask("list_prompts")
                        .get("prompts")
                        .valueStream()
                        .map(prompt -> prompt.get("name").asText()))
                .containsExactly("fix", "review");
        assertThat(assistant
                        .ask("get_prompt", "review", Map.of("arguments", "fct_orders"))
                        .at("/messages/0/content/text")
                        .asText())
                .startsWith("Review fct_orders for fan-out.");
    }

    private void looksAround(McpAssistant assistant) throws IOException {
        assertThat(assistant.call("schema", Map.of("node", "raw_orders")))
                .contains("order_total")
                .doesNotContain("gross_value");
        assertThat(assistant.call("impact", Map.of("node", "raw_orders", "column", "order_total")))
                .contains("fct_orders");
        assertThat(assistant.call("lineage", Map.of("node", "fct_orders"))).contains("order_total");
        assertThat(assistant.call("profile", Map.of("node", "stg_orders"))).contains("order_total");
        assertThat(assistant.call("query", Map.of("sql", "select order_total from stg_orders where order_id = 5001")))
                .contains("999.99")
                .doesNotContain(FIRST_TOTAL);
        assertThat(assistant.call("diff", Map.of("node", "stg_products"))).contains("The rows are the same");
        assertThat(assistant.refusal("diff", Map.of("node", "stg_ordrs"))).contains("did you mean stg_orders?");
        assertThat(assistant.refusal("schema", Map.of("table", "stg_orders"))).contains("Invalid arguments", "node");
        assertThat(assistant.call("verify_patch", Map.of("edits", reading("order_total + 0"))))
                .contains("Verdict: refused", "There is no fault here");

        // Not committed: the replay must be renewed for the inputs alone.
        repo.replace("data/current/raw_orders.csv", "order_total", "gross_value");
        assertThat(assistant.call("schema", Map.of("node", "raw_orders"))).contains("gross_value");
        repo.commit("Load the nightly export");
    }

    private void verifiesPatches(McpAssistant assistant) throws IOException {
        repo.replace(STAGING, "order_total,", "gross_value as order_total,");
        String diff = repo.git("diff");
        repo.git("checkout", STAGING);
        String before = repo.state();

        assertThat(assistant.call("verify_patch", Map.of("diff", diff)))
                .contains("Verdict: proven", "| Same answers | passed |");
        assertThat(assistant.call("verify_patch", Map.of("node", "stg_orders", "edits", reading("gross_value + 1"))))
                .contains("Verdict: refused", "| Same answers | failed |", "restore the old meaning")
                .doesNotContain(FIRST_TOTAL);
        assertThat(assistant.call(
                        "verify_patch",
                        Map.of(
                                "diff",
                                diff,
                                "edits",
                                List.of(Map.of("path", "pipewright.yml", "old", "max: 10000", "new", "max: 99999")))))
                .contains("Verdict: refused", "| Nothing hidden | failed |");
        assertThat(assistant.refusal(
                        "verify_patch",
                        Map.of("files", List.of(Map.of("path", "../outside.sql", "content", "select 1")))))
                .contains("no path inside the repository");
        assertThat(repo.state()).isEqualTo(before);
        assertThat(repo.ourBranches()).isEmpty();
    }

    private void explainsAFormThatNoRuleKnows(McpAssistant assistant) throws IOException {
        repo.replace("data/current/raw_orders.csv", ",(web|edi|phone),", ",via/$1/v2,");
        String read = "split_part(%s, '/', 2)";
        List<Map<String, String>> edits = List.of(
                reading("gross_value").get(0),
                Map.of("path", STAGING, "old", "channel", "new", read.formatted("channel") + " as channel"));
        Function<String, Map<String, ?>> with = expression -> Map.of(
                "edits",
                edits,
                "conversions",
                List.of(Map.of("source", "raw_orders", "column", "channel", "expression", expression)));

        assertThat(assistant.call("verify_patch", Map.of("edits", edits)))
                .contains("Verdict: refused", "old values of raw_orders.channel");
        assertThat(assistant.refusal("verify_patch", with.apply("upper({value})")))
                .contains("does not bear out");
        assertThat(assistant.refusal("verify_patch", with.apply("coalesce({value}, 'web')")))
                .contains("may not hold coalesce");
        assertThat(assistant.call("verify_patch", with.apply(read.formatted("{value}"))))
                .contains("Verdict: proven");
        repo.git("checkout", "data");
    }

    private static String startsATriage(McpAssistant assistant) throws IOException {
        JsonNode result = assistant.ask("call_tool", "start_triage", Map.of("node", "stg_orders", "wait_seconds", 280));
        String text = result.at("/content/0/text").asText();
        assertThat(text).matches("(?s)# Incident \\w+: Proven fix.*");
        assertThat(result.get("progress").toString()).contains("Starting the service", "is at the stage");
        return text.replaceFirst("(?s)# Incident (\\w+).*", "$1");
    }

    private static void guardsItsDoor(Server server) {
        String ping = "{\"jsonrpc\": \"2.0\", \"id\": 1, \"method\": \"ping\"}";
        assertThat(server.send("POST", "/mcp", "wrong", ping).statusCode()).isEqualTo(401);
        assertThat(server.send("GET", "/mcp", Server.SENDER, "").statusCode()).isEqualTo(405);
        assertThat(post(server, ping, "Origin", "https://elsewhere.example")).startsWith("403");
        assertThat(post(server, ping, "Origin", "https://data.example")).startsWith("200");
        assertThat(post(server, ping, "MCP-Protocol-Version", "1999-01-01"))
                .startsWith("400")
                .contains("-32022");
        assertThat(post(server, "{", "Accept", "*/*")).startsWith("400").contains("-32700");
        String current = """
                {"jsonrpc": "2.0", "id": 1, "method": "%s", "params": {"name": "start_triage", "_meta": {
                 "io.modelcontextprotocol/protocolVersion": "2026-07-28", "io.modelcontextprotocol/clientCapabilities": {}}}}""";
        assertThat(post(
                        server,
                        current.formatted("tools/call"),
                        "MCP-Protocol-Version",
                        "2026-07-28",
                        "Mcp-Method",
                        "tools/call",
                        "Mcp-Name",
                        "schema"))
                .startsWith("400")
                .contains("-32020");
        assertThat(post(
                        server,
                        current.formatted("approve"),
                        "MCP-Protocol-Version",
                        "2026-07-28",
                        "Mcp-Method",
                        "approve"))
                .startsWith("404")
                .contains("-32601");
    }

    private static String post(Server server, String body, String... headers) {
        Stream<String> usual =
                Stream.of("Authorization", "Bearer " + Server.SENDER, "Content-Type", "application/json");
        HttpResponse<String> response = server.request(
                "POST", "/mcp", body, Stream.concat(usual, Stream.of(headers)).toArray(String[]::new));
        return response.statusCode() + " " + response.body();
    }

    private static List<Map<String, String>> reading(String expression) {
        return List.of(Map.of("path", STAGING, "old", "order_total,", "new", expression + " as order_total,"));
    }

    private McpAssistant onStdio(String mode) throws IOException {
        List<String> command =
                List.of(Shell.PIPEWRIGHT, "mcp", "--repo", repo.folder().toString(), "--data", data.toString());
        return new McpAssistant(
                folder, Map.of("PIPEWRIGHT_TOKEN", Server.SENDER), Map.of("mode", mode, "command", command));
    }

    private McpAssistant onHttp(McpProxy proxy, String mode, String token) throws IOException {
        return new McpAssistant(folder, Map.of(), Map.of("mode", mode, "url", proxy.url() + "/mcp", "token", token));
    }
}
