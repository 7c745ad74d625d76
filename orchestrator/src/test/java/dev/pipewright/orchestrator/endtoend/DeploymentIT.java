package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.service.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files in deploy/ pass their validators, and the proxy and the monitoring work on a real service. */
@Tag("long")
class DeploymentIT {
    private static final Path TOOLS = Shell.HOME.resolve(".venv/deploy/bin");
    private static final Path MONITORING = Shell.HOME.resolve("deploy/monitoring");
    private static final String VIEWER = "viewer-token";
    private static final int CURL_GAVE_UP = 28;

    @TempDir
    Path folder;

    private final int proxyPort = Ports.anyFree();
    private final String url = "https://localhost:" + proxyPort;
    private final String prometheusAddress = "127.0.0.1:" + Ports.anyFree();
    private Server server;

    @Test
    @SuppressWarnings("try") // nginx is reached by its port
    void aNightBehindTheProxyWithPrometheusWatching() throws IOException {
        Shell.run(folder, Shell.HOME.resolve("bin/check-deploy").toString()).succeeded();
        Repo repo = Repo.of(ForgeReview.withARenamedColumn(), folder.resolve("orders"));
        Map<String, String> settings = Map.of("PIPEWRIGHT_URL", url, "PIPEWRIGHT_VIEWER_TOKEN", VIEWER);
        try (Server started = new Server(repo.folder().toString(), folder.resolve("data"), settings);
                Nginx nginx = new Nginx(TOOLS.resolve("nginx"), folder, proxyPort, started.url())) {
            server = started;
            Process prometheus = startPrometheus();
            try {
                streamsOutlastTheReadTimeout();
                server.send("POST", "/api/resume", Server.APPROVER, "{\"by\":\"operator-a\"}");
                String id = server.awaitStage("in_review").get("id").asText();
                anAlertFiresOnAnUnreadableMessage();
                everyPanelHasData();
                anApproverMergesInTheBrowser(id);
                assertThat(repo.git("show", "main:" + ForgeReview.MODEL)).contains("gross as order_total");
                aLargeEventPassesAndManySignInsDoNot();
            } finally {
                prometheus.destroy();
                prometheus.onExit().join();
            }
        }
    }

    private Shell.Result curl(String... arguments) {
        Stream<String> curl = Stream.of("curl", "--silent", "--show-error", "--cacert", "certificate.pem");
        return Shell.run(folder, Stream.concat(curl, Stream.of(arguments)).toArray(String[]::new));
    }

    /** While the agents are paused, nothing but heartbeats is sent. */
    private void streamsOutlastTheReadTimeout() {
        server.send("POST", "/api/pause", Server.APPROVER, "{\"by\":\"operator-a\"}");
        String seconds = Long.toString(Nginx.READ_TIMEOUT.toSeconds() * 2);
        CompletableFuture<Shell.Result> live = CompletableFuture.supplyAsync(
                () -> curl("--max-time", seconds, "--cookie", server.session(VIEWER), url + "/live"));

        Shell.Result call = curl(
                "--max-time",
                seconds,
                "--oauth2-bearer",
                Server.SENDER,
                "--header",
                "Origin: " + url,
                "--header",
                "Accept: application/json, text/event-stream",
                "--json",
                """
                {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "start_triage",
                 "arguments": {"node": "stg_orders", "error": "column order_total does not exist", "wait_seconds": 300},
                 "_meta": {"progressToken": 1}}}""",
                url + "/mcp");

        assertThat(List.of(live.join(), call)).allSatisfy(stream -> {
            assertThat(stream.code()).as("%s", stream).isEqualTo(CURL_GAVE_UP);
            assertThat(stream.out().lines().filter(line -> line.startsWith("data:")))
                    .hasSizeGreaterThan(2);
        });
    }

    private void anApproverMergesInTheBrowser(String id) {
        try (Chromium browser = new Chromium()) {
            browser.driver().executeCdpCommand("Security.setIgnoreCertificateErrors", Map.of("ignore", true));
            browser.driver().get(url + "/incidents/" + id);
            browser.find("#token").sendKeys(Server.APPROVER);
            browser.find("#name").sendKeys("reviewer-a");
            browser.follow("#sign-in");
            assertThat(browser.driver()
                            .manage()
                            .getCookieNamed("pipewright_session")
                            .isSecure())
                    .isTrue();
            assertThat(browser.driver().getPageSource()).doesNotContain(server.url());

            browser.follow("#approve");

            assertThat(browser.driver().getCurrentUrl()).startsWith(url + "/incidents/" + id);
            assertThat(browser.text(".notice")).contains("merged by reviewer-a");
        }
    }

    private void aLargeEventPassesAndManySignInsDoNot() throws IOException {
        String padded = Repo.event("large", "data.arrived", Map.of("dataset", "elsewhere")) + " ".repeat(5 << 20);
        Files.writeString(folder.resolve("large.json"), padded);
        assertThat(curl("--oauth2-bearer", Server.SENDER, "--json", "@large.json", url + "/api/events")
                        .out())
                .contains("\"accepted\":1");

        assertThat(curl("--data", "token=wrong", "--write-out", "\\n%{http_code}\\n", url + "/sign-in?try=[1-15]")
                        .out()
                        .lines())
                .endsWith("429");
    }

    private Process startPrometheus() throws IOException {
        Files.copy(MONITORING.resolve("alerts.yml"), folder.resolve("alerts.yml"));
        Files.writeString(folder.resolve("pipewright-viewer-token"), VIEWER);
        Files.writeString(
                folder.resolve("prometheus.yml"),
                "global: {evaluation_interval: 2s}\n"
                        + Files.readString(MONITORING.resolve("prometheus.yml"))
                                .replace("15s", "5s")
                                .replace("127.0.0.1:8080", server.url().replace("http://", "")));
        return Shell.builder(
                        folder,
                        Map.of(),
                        TOOLS.resolve("prometheus").toString(),
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=samples",
                        "--web.listen-address=" + prometheusAddress)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("prometheus.log").toFile())
                .start();
    }

    private JsonNode query(String expression) {
        return curl(
                        "--fail",
                        "--data-urlencode",
                        "query=" + expression,
                        "http://" + prometheusAddress + "/api/v1/query")
                .succeeded()
                .json()
                .at("/data/result");
    }

    private void anAlertFiresOnAnUnreadableMessage() throws IOException {
        assertThat(query("ALERTS{alertstate='firing'}")).isEmpty();

        server.kcat(Files.writeString(folder.resolve("unreadable"), "{not json"));

        server.eventually(() -> assertThat(query("ALERTS{alertstate='firing'}").findValuesAsText("alertname"))
                .containsExactly("PipewrightUnreadableEvents"));
    }

    /** Tokens are counted only once a model has been called. */
    private void everyPanelHasData() throws IOException {
        List<String> expressions = Json.read(Files.readString(MONITORING.resolve("dashboard.json")), JsonNode.class)
                .findValuesAsText("expr");
        server.eventually(() -> assertThat(expressions)
                .filteredOn(expression ->
                        query(expression.replace("$__rate_interval", "1m")).isEmpty())
                .singleElement()
                .asString()
                .contains("pipewright_model_tokens_total"));
    }
}
