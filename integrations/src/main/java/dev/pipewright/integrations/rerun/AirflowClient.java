package dev.pipewright.integrations.rerun;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.RetryPolicy;
import dev.pipewright.integrations.forge.HostHttp;
import dev.pipewright.integrations.text.Words;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Clears a failed task, so that Airflow's scheduler runs it again. */
record AirflowClient(AirflowApi api) {
    /** An older failure is not the one that was just reported, and running it again would rewrite a past day's data. */
    private static final Duration RECENT = Duration.ofDays(1);

    private static final String RETRYING = "up_for_retry";
    private static final int PAGE = 100;
    private static final int MOST_READ = 5_000;

    /** One task's failure in one DAG run. Airflow reports a try that it will repeat as a failure too. */
    private record Failure(String task, String run, Instant ended, boolean willBeRetried) {
        static Failure of(JsonNode instance) {
            JsonNode ended = instance.path("end_date");
            return new Failure(
                    instance.path("task_id").asText(),
                    instance.path("dag_run_id").asText(),
                    ended.isTextual() ? OffsetDateTime.parse(ended.asText()).toInstant() : Instant.MIN,
                    instance.path("state").asText().equals(RETRYING));
        }
    }

    String rerun(RetryPolicy.Airflow hook, Signal.PipelineFailed reported) {
        String[] job = reported.node().split("\\.", 2);
        String dag = requireNonNullElse(hook.dag(), job[0]);
        boolean namesThisDag = job.length == 2 && job[0].equals(dag);
        String task = hook.task() != null ? hook.task() : namesThisDag ? job[1] : null;

        List<Failure> failures = recentFailures(dag, task);
        // Other tools' run ids mean nothing to Airflow; the latest failure is meant then.
        Failure failure = failures.stream()
                .filter(one -> one.run().equals(reported.run()))
                .findFirst()
                .or(() -> failures.stream().max(Comparator.comparing(Failure::ended)))
                .orElseThrow(() -> new OutsideFailureException("Airflow has no task " + (task == null ? "" : task + " ")
                        + "in the DAG " + dag + " that failed in the last day"));
        if (failure.willBeRetried()) {
            return "Left it to Airflow, which will try %s of %s again by itself, in run %s."
                    .formatted(failure.task(), dag, failure.run());
        }
        return "Had Airflow run %s of %s again, in run %s."
                .formatted(Words.count(clear(dag, failure.run(), task), "task"), dag, failure.run());
    }

    private List<Failure> recentFailures(String dag, @Nullable String task) {
        String since =
                Instant.now().minus(RECENT).truncatedTo(ChronoUnit.SECONDS).toString();
        // Airflow 2 cannot filter by task or sort, and refuses a parameter that it does not know.
        String query = "/dags/" + encode(dag) + "/dagRuns/~/taskInstances?state=failed&state=" + RETRYING
                + "&end_date_gte=" + encode(since) + "&limit=" + PAGE
                + (api.isAirflow2() ? "" : "&order_by=-start_date" + (task == null ? "" : "&task_id=" + encode(task)));
        List<JsonNode> instances = new ArrayList<>();
        JsonNode page;
        do {
            page = api.get(query + (instances.isEmpty() ? "" : "&offset=" + instances.size()));
            page.path("task_instances").forEach(instances::add);
        } while (!page.path("task_instances").isEmpty()
                && instances.size()
                        < Math.min(MOST_READ, page.path("total_entries").asInt()));
        return instances.stream()
                .map(Failure::of)
                .filter(failure ->
                        task == null || !api.isAirflow2() || failure.task().equals(task))
                .toList();
    }

    /** Gives how many tasks that was, with the failed ones below. */
    private int clear(String dag, String run, @Nullable String task) {
        Map<String, Object> form = new HashMap<>(Map.of(
                "dry_run",
                false,
                "dag_run_id",
                run,
                "only_failed",
                true,
                "include_downstream",
                true,
                "reset_dag_runs",
                true));
        if (task != null) {
            form.put("task_ids", List.of(task));
        }
        return api.post("/dags/" + encode(dag) + "/clearTaskInstances", form)
                .path("task_instances")
                .size();
    }

    /** Dots too, or a name could be a step up the path. */
    private static String encode(String name) {
        return HostHttp.encode(name).replace(".", "%2E");
    }
}
