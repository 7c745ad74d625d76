package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Event;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogDecoderTest {
    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void dbtBlamesEachNodeOnce(String lineEnd) {
        assertThat(trouble("""
                        10:00:01  1 of 4 ERROR creating sql table model main.orders ... [ERROR in 0.1s]
                        10:00:01  Database Error in model orders (models/orders.sql)
                        10:00:02  Failure in model orders (models/orders.sql)
                        10:00:02    column "net" does not exist
                        10:00:02  Runtime Error in model items (models/items.sql)
                        10:00:02    something odd
                        10:00:02  Warning in test few_rows (tests/few_rows.sql)
                        10:00:02    Got 1 result, configured to warn if != 0
                        10:00:02  Done. PASS=1 WARN=1 ERROR=2 SKIP=0 TOTAL=4""".replace("\n", lineEnd)))
                .containsExactly("failure orders missing_column net", "failure items unknown");
    }

    @Test
    void aLaterDbtCommandHidesNoFailureOfAnEarlierOne() {
        assertThat(trouble("""
                        %1$s 10:00:00.000001 | first %1$s
                        10:00:01 [debug] running dbt with arguments {'invocation_command': 'dbt run'}
                        10:00:02 [error] Runtime Error in model orders (models/orders.sql)
                        10:00:02 [error]   column "net" does not exist
                        %1$s 10:01:00.000001 | second %1$s
                        10:01:01 [debug] running dbt with arguments {'invocation_command': 'dbt test'}
                        10:01:02 [info ] Done. PASS=3 WARN=0 ERROR=0 SKIP=0 TOTAL=3""".formatted("=".repeat(30)))).containsExactly("failure orders missing_column net");
    }

    @Test
    void airflowBlamesEachTask() {
        String task = """
                [2026-01-02, 03:04:05 UTC] {taskinstance.py:1} INFO - Running <TaskInstance: shop.%s manual [running]>
                [2026-01-02, 03:04:06 UTC] {taskinstance.py:2} ERROR - %s
                [2026-01-02, 03:04:06 UTC] {taskinstance.py:3} INFO - Marking task as FAILED. dag_id=shop, task_id=%1$s, run_id=1
                [2026-01-02, 03:04:07 UTC] {runner.py:4} ERROR - Failed to execute job 9 for task %1$s (%2$s; 7)
                """;
        assertThat(trouble(task.formatted("load", "deadlock detected") + task.formatted("report", "division by zero")))
                .containsExactly("failure shop.load transient", "failure shop.report division_by_zero");
    }

    @Test
    void aDivisionByZeroIsNoCountOfZeroErrors() {
        assertThat(trouble("Divide by zero error encountered.")).containsExactly("failure unknown division_by_zero");
    }

    @Test
    void theCauseSurvivesInTheMiddleOfALongSparkLog() {
        String chatter = "26/01/02 03:04:05 INFO Executor: Finished task 1.0\n".repeat(3_000);
        assertThat(trouble("26/01/02 03:04:04 INFO SparkContext: Submitted application: rollup\n" + chatter
                        + "26/01/02 03:04:06 ERROR Executor: java.lang.OutOfMemoryError: Java heap space\n" + chatter))
                .containsExactly("failure rollup resource");
    }

    @Test
    void aLogMayBeJsonLines() {
        String started = "{\"info\":{\"level\":\"info\",\"msg\":\"Running\"}}\n";
        assertThat(trouble(started)).isEmpty();
        assertThat(trouble(started + "{\"level\":\"error\",\"msg\":\"load\",\"error\":\"deadlock detected\"}"))
                .containsExactly("failure unknown transient");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10:00:01  1 of 1 OK created sql view model main.error_log\n10:00:02  Done. PASS=1 WARN=0 ERROR=0 SKIP=0",
                "03:04:05 Using a temporary table",
                "[INFO] starting\n[INFO] 12 rows loaded, 0 failed, errors: 0",
                "26/01/02 03:04:05 WARN NativeCodeLoader: Unable to load native-hadoop library for your platform",
                "03:04:05 WARNING Retrying after ConnectionError: Connection refused\n03:04:09 INFO Load finished",
                "03:04:05 ERROR - deadlock detected\n03:09:00 INFO - Marking task as SUCCESS. dag_id=a, task_id=b"
            })
    void aLogWithNoTroubleGivesNothing(String log) {
        assertThat(trouble(log)).isEmpty();
        assertThat(Events.decodeReport(log.getBytes(UTF_8)).events())
                .flatMap(Event::signals)
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "The widget cannot be frobnicated",
                "{\"code\": 400, \"message\": \"Odd\"}",
                "{\"error\": {\"code\": 7, \"status\": \"OD",
                "{'S': 'ERROR', 'C': 'XX000'}",
                "[{\"reason\": \"odd\"}]"
            })
    void onlyInAReportIsAnyComplaintAFailure(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        assertThat(Samples.trouble(
                        Event.distinctSignals(Events.decodeReport(bytes).events())))
                .containsExactly("failure unknown unknown");
        assertThat(Events.decodeEach(bytes, Map.of()).problems()).isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{not json",
                "{\"specversion\":\"1.0\",\"data\":{\"error\":\"ERROR: division by zero",
                "[{\"eventType\":\"FAIL\",\"run\":"
            })
    void brokenJsonIsNeverTakenForALog(String text) {
        Events.Decoded decoded = Events.decodeReport(text.getBytes(UTF_8));
        assertThat(decoded.events()).isEmpty();
        assertThat(decoded.problems()).first().asString().startsWith("Broken JSON");
    }

    private static List<String> trouble(String log) {
        return Samples.trouble(Event.distinctSignals(Events.decode(log.getBytes(UTF_8), Map.of())));
    }
}
