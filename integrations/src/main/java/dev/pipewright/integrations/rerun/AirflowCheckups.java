package dev.pipewright.integrations.rerun;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.config.RetryPolicy;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Signs in to Airflow for {@code doctor}, and clears nothing. */
public final class AirflowCheckups {
    private static final String SUBJECT = "Airflow";

    private AirflowCheckups() {}

    /** Empty when Airflow is neither set up nor named by a retry policy. */
    public static List<Checkup> of(Map<String, String> environment, List<OnCall> projects) {
        boolean needed = projects.stream()
                .flatMap(onCall -> Stream.concat(Stream.of(onCall.defaults()), onCall.nodes().values().stream()))
                .anyMatch(rules -> rules.retry().hook() instanceof RetryPolicy.Airflow);
        if (!needed && environment.getOrDefault(AirflowApi.URL, "").isBlank()) {
            return List.of();
        }
        try {
            int version = AirflowApi.signIn(environment).isAirflow2() ? 2 : 3;
            return List.of(Checkup.ok(
                    SUBJECT,
                    "Signed in to Airflow " + version + ". Only a rerun can show whether this user may clear tasks."));
        } catch (OutsideFailureException e) {
            String detail = e.getMessage() + ".";
            return List.of(
                    e.getCause() != null || detail.startsWith("Airflow answered 5")
                            ? Checkup.unreachable(
                                    SUBJECT,
                                    detail,
                                    "Check that Airflow's API server is running at PIPEWRIGHT_AIRFLOW_URL.")
                            : Checkup.failed(
                                    SUBJECT,
                                    detail,
                                    "Check PIPEWRIGHT_AIRFLOW_URL, and _USER and _PASSWORD or _TOKEN."));
        }
    }
}
