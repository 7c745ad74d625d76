package dev.pipewright.integrations.rerun;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.Signal;
import dev.pipewright.integrations.config.RetryPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RerunsTest {
    @TempDir
    Path folder;

    @Test
    void aCommandGetsTheEventAsVariablesAndNoneOfOurSecrets() {
        Map<String, String> environment = Map.of(
                "PATH",
                System.getenv("PATH"),
                "PIPEWRIGHT_TOKEN",
                "our s3cret",
                "OTHER",
                "their s3cret",
                "NAMED",
                "allowed");
        RetryPolicy.Command command =
                new RetryPolicy.Command(List.of("sh", "-c", "env > seen"), List.of("NAMED", "PIPEWRIGHT_TOKEN"));

        new Reruns(environment, folder, Duration.ofMinutes(1))
                .start(command, "a; touch b", new Signal.PipelineFailed("a", "$(r)", ""));

        assertThat(folder.resolve("seen"))
                .content()
                .contains("PIPEWRIGHT_NODE=a; touch b", "PIPEWRIGHT_RUN=$(r)", "NAMED=allowed")
                .doesNotContain("our s3cret", "their s3cret");
        assertThat(folder.toFile().list()).containsExactly("seen");
    }

    private String rerun(Map<String, String> settings, String job, String run) {
        return new Reruns(settings, folder, Duration.ZERO)
                .start(new RetryPolicy.Airflow(null, null), "orders", new Signal.PipelineFailed(job, run, ""));
    }

    @ParameterizedTest
    @CsvSource({"2, PASSWORD, right", "3, PASSWORD, right", "2, TOKEN, jwt", "3, TOKEN, jwt"})
    void airflowClearsTheTaskInTheRunThatFailed(int version, String credential, String value) throws IOException {
        try (AirflowStandIn airflow = new AirflowStandIn(version)) {
            Map<String, String> settings = airflow.settings(credential, value);
            airflow.add("group.load", "older", "failed", 3);
            airflow.add("other", "newest", "failed", 1);
            airflow.add("group.load", "newer", "failed", 2);

            assertThat(rerun(settings, "night/ly.group.load", "another tool's id"))
                    .endsWith("in run newer.");
            rerun(settings, "night/ly.group.load", "older");

            assertThat(airflow.requests)
                    .last()
                    .asString()
                    .contains(
                            "/dags/night%2Fly/clearTaskInstances",
                            "\"dag_run_id\":\"older\"", "\"task_ids\":[\"group.load\"]", "\"dry_run\":false");
            assertThat(AirflowCheckups.of(settings, List.of()))
                    .singleElement()
                    .asString()
                    .contains("Signed in to Airflow " + version);
            assertThatThrownBy(() -> rerun(airflow.settings(credential, "wrong"), "a.b", null))
                    .hasMessageContaining("401")
                    .hasMessageNotContaining("wrong");
        }
    }

    @Test
    void neitherAnOldFailureNorOneThatAirflowWillRetryIsCleared() throws IOException {
        try (AirflowStandIn airflow = new AirflowStandIn(3)) {
            Map<String, String> settings = airflow.settings("PASSWORD", "right");
            airflow.add("load", "last week", "failed", 168);
            assertThatThrownBy(() -> rerun(settings, "nightly.load", null))
                    .hasMessageContaining("that failed in the last day");

            airflow.add("load", "this morning", "failed", 5);
            airflow.add("load", "now", "up_for_retry", 0);
            assertThat(rerun(settings, "nightly.load", null)).contains("by itself, in run now");
            assertThat(airflow.requests).noneMatch(request -> request.contains("clearTaskInstances"));
        }
    }

    @Test
    void aJobsNameStaysANameInAirflowsAddresses() throws IOException {
        try (AirflowStandIn airflow = new AirflowStandIn(3)) {
            assertThatThrownBy(() -> rerun(airflow.settings("PASSWORD", "right"), "@a/%2e%2e/b?c#d.e&f=g", null))
                    .hasMessageContaining("has no task");

            assertThat(airflow.requests.get(1))
                    .startsWith("/api/v2/dags/%40a%2F%252e%252e%2Fb%3Fc%23d/dagRuns/")
                    .contains("&task_id=e%26f%3Dg ");
        }
    }
}
