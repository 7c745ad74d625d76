package dev.pipewright.integrations.rerun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.config.RetryPolicy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RerunsTest {
    @TempDir
    Path folder;

    @Test
    void aCommandGetsTheEventAsVariablesAndNoneOfOurSecrets() {
        Map<String, String> environment = Map.of(
                "PATH", System.getenv("PATH"), "PIPEWRIGHT_TOKEN", "ours", "OTHER", "theirs", "NAMED", "allowed");
        RetryPolicy.Command command =
                new RetryPolicy.Command(List.of("sh", "-c", "env > seen"), List.of("NAMED", "PIPEWRIGHT_TOKEN"));

        new Reruns(environment, folder, Duration.ofMinutes(1))
                .start(command, "a; touch b", new Signal.PipelineFailed("a", "$(r)", ""));

        assertThat(folder.resolve("seen"))
                .content()
                .contains("PIPEWRIGHT_NODE=a; touch b", "PIPEWRIGHT_RUN=$(r)", "NAMED=allowed")
                .doesNotContain("ours", "theirs");
        assertThat(folder.toFile().list()).containsExactly("seen");
    }

    @Test
    void airflowClearsTheTaskInTheRunThatFailed() throws IOException {
        List<String> requests = new CopyOnWriteArrayList<>();
        HttpServer airflow = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        airflow.createContext("/", exchange -> {
            String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            boolean signsIn = exchange.getRequestURI().getPath().equals("/auth/token");
            boolean allowed = signsIn
                    ? body.contains("\"right\"")
                    : "Bearer jwt".equals(exchange.getRequestHeaders().getFirst("Authorization"));
            requests.add(exchange.getRequestURI() + " " + body);
            byte[] answer = (signsIn
                            ? "{\"access_token\": \"jwt\"}"
                            : "{\"task_instances\": [{\"dag_run_id\": \"newer\"}, {\"dag_run_id\": \"older\"}]}")
                    .getBytes(UTF_8);
            exchange.sendResponseHeaders(allowed ? 200 : 401, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        airflow.start();
        try {
            Function<String, Reruns> as = password -> new Reruns(
                    Map.of(
                            "PIPEWRIGHT_AIRFLOW_URL",
                            "http://127.0.0.1:" + airflow.getAddress().getPort() + "/",
                            "PIPEWRIGHT_AIRFLOW_PASSWORD",
                            password),
                    folder,
                    Duration.ZERO);
            RetryPolicy.Airflow hook = new RetryPolicy.Airflow(null, null);

            as.apply("right").start(hook, "orders", new Signal.PipelineFailed("night/ly.group.load", "older", ""));

            assertThat(requests.get(2))
                    .contains(
                            "/api/v2/dags/night%2Fly/clearTaskInstances",
                            "\"dag_run_id\":\"older\"", "\"task_ids\":[\"group.load\"]", "\"dry_run\":false");
            as.apply("right").start(hook, "orders", new Signal.PipelineFailed("@a/%2e%2e/b?c#d.e&f=g", null, ""));
            assertThat(requests.get(4))
                    .startsWith("/api/v2/dags/%40a%2F%252e%252e%2Fb%3Fc%23d/dagRuns/")
                    .contains("&task_id=e%26f%3Dg ");
            assertThatThrownBy(() -> as.apply("wrong").start(hook, "a", new Signal.PipelineFailed("a.b", null, "")))
                    .hasMessageContaining("401")
                    .hasMessageNotContaining("wrong");
        } finally {
            airflow.stop(0);
        }
    }
}
