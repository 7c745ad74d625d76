package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Decodes what the packages in requirements/peers.txt send when they are run. */
class RealSendersTest {
    private final List<byte[]> posted = new CopyOnWriteArrayList<>();
    private HttpServer server;

    @TempDir
    Path folder;

    @BeforeEach
    void listen() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/api/v1/lineage", exchange -> {
            posted.add(exchange.getRequestBody().readAllBytes());
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void openLineageClient() throws Exception {
        run(0, "python", script("lineage_client.py"), url());
        assertThat(Samples.trouble(received()))
                .containsExactly("alert lake.raw.orders quality_failure id", "failure report missing_column net");
        assertThat(received())
                .contains(
                        new Signal.LineageSeen("load", List.of("lake.raw.orders"), List.of("shop.public.orders")),
                        new Signal.SchemaSeen("shop.public.orders", List.of(new Signal.Field("id", "int"))))
                .noneMatch(Signal.PipelineSucceeded.class::isInstance);
    }

    @Test
    void dbtOlFromArtifacts() throws Exception {
        writeProject();
        run(1, "dbt-ol", "build");
        assertThat(Samples.trouble(received()))
                .contains("alert shop.main.orders quality_failure id")
                .anyMatch(trouble -> trouble.startsWith("failure model.shop.broken "));
        assertThat(received())
                .filteredOn(Signal.PipelineSucceeded.class::isInstance)
                .map(Signal::subject)
                .containsExactly("model.shop.orders");
        assertThat(Samples.trouble(saved("output.log")))
                .containsExactlyInAnyOrder(
                        "failure broken missing_column net", "failure unique_orders_id quality_failure");
    }

    @Test
    @Tag("long")
    void dbtOlFromStructuredLogs() throws Exception {
        writeProject();
        run(1, "dbt-ol", "--consume-structured-logs", "build", "--log-path", "logs");
        assertThat(Samples.trouble(received()))
                .contains("alert shop.main.orders quality_failure id", "failure model.shop.broken missing_column net");
        List<Signal.PipelineFailed> failures = received().stream()
                .filter(Signal.PipelineFailed.class::isInstance)
                .map(Signal.PipelineFailed.class::cast)
                .toList();
        assertThat(failures).map(Signal::subject).contains("dbt-run-shop");
        assertThat(failures.stream().map(Signal.PipelineFailed::run).distinct()).hasSize(1);
        assertThat(Samples.trouble(saved("logs/dbt.log")))
                .containsExactlyInAnyOrder(
                        "failure broken missing_column net", "failure unique_orders_id quality_failure");
    }

    @Test
    void greatExpectations() throws Exception {
        run(0, "python", script("expectations.py"));
        assertThat(Samples.trouble(saved("validations.json")))
                .containsExactlyInAnyOrder("alert orders quality_failure id", "alert orders missing_column net");
        assertThat(saved("described.json")).hasSize(2);
    }

    private void writeProject() throws IOException {
        Files.createDirectory(folder.resolve("models"));
        Files.writeString(folder.resolve("dbt_project.yml"), "{name: shop, profile: shop}");
        Files.writeString(
                folder.resolve("profiles.yml"),
                "shop: {target: dev, outputs: {dev: {type: duckdb, path: shop.duckdb}}}");
        Files.writeString(folder.resolve("models/orders.sql"), "select unnest([1, 1]) as id");
        Files.writeString(folder.resolve("models/broken.sql"), "select net from range(1)");
        Files.writeString(
                folder.resolve("models/schema.yml"),
                "models: [{name: orders, columns: [{name: id, data_tests: [unique]}]}]");
    }

    private String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    private static String script(String name) throws Exception {
        return Path.of(RealSendersTest.class.getResource("peers/" + name).toURI())
                .toString();
    }

    private void run(int exitCode, String... command) throws Exception {
        Path output = folder.resolve("output.log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("OPENLINEAGE"));
        builder.environment()
                .putAll(Map.of(
                        "OPENLINEAGE_URL", url(),
                        "NO_PROXY", "127.0.0.1",
                        "DBT_PROFILES_DIR", folder.toString(),
                        "DBT_SEND_ANONYMOUS_USAGE_STATS", "false",
                        "DO_NOT_TRACK", "1",
                        "GX_ANALYTICS_ENABLED", "false"));
        Process process = builder.start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
            assertThat(process.exitValue()).as(Files.readString(output, UTF_8)).isEqualTo(exitCode);
        } finally {
            process.destroyForcibly();
        }
    }

    private List<Signal> received() {
        return Event.distinctSignals(posted.stream()
                .flatMap(body -> Events.decode(body, Map.of()).stream())
                .toList());
    }

    private List<Signal> saved(String file) throws IOException {
        return Event.distinctSignals(Events.decode(Files.readAllBytes(folder.resolve(file)), Map.of()));
    }
}
