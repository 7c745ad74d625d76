package dev.pipewright.orchestrator.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Event;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.events.decode.Events;
import dev.pipewright.events.errors.ErrorReader;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.text.RowValues;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EventFuzzTest {
    private static final List<String> DOCUMENTS = """
            {"specversion": "1.0", "id": "1", "source": "ci", "time": "2026-01-01T00:00:00Z", "type": "pipewright.pipeline.failed", "data": {"node": "a", "run": "r", "error": "column \\"b\\" does not exist"}}
            {"specversion": "1.0", "id": "2", "source": "ci", "type": "pipewright.schema.changed", "data": {"dataset": "s.a", "ddl": "alter table a drop b", "before": [{"name": "b", "type": "int"}], "after": [{"name": "c"}]}}
            {"eventType": "FAIL", "eventTime": "2026-01-01T00:00:00Z", "run": {"runId": "r", "facets": {"errorMessage": {"message": "boom"}, "parent": {"run": {"runId": "p"}}}}, "job": {"namespace": "n", "name": "d.t"}, "inputs": [{"namespace": "s3://b", "name": "x/y.csv", "facets": {"schema": {"fields": [{"name": "a", "type": "int"}]}}}], "outputs": [{"namespace": "n", "name": "o"}]}
            {"metadata": {"dbt_schema_version": "https://schemas.getdbt.com/dbt/run-results/v6.json", "generated_at": "2026-01-01T00:00:00Z", "invocation_id": "i"}, "results": [{"unique_id": "model.p.a", "status": "error", "message": "boom"}, {"unique_id": "test.p.not_null_a_b.5f", "status": "fail", "failures": 2}]}
            {"receiver": "r", "status": "firing", "alerts": [{"status": "firing", "labels": {"alertname": "Late", "table": "a"}, "annotations": {"summary": "late"}, "startsAt": "2026-01-01T00:00:00Z", "fingerprint": "f"}]}
            {"source": {"connector": "mysql", "db": "d", "table": "a", "ts_ms": 1700000000000}, "databaseName": "d", "ddl": "alter table a add b int", "tableChanges": [{"type": "ALTER", "id": "d.a", "table": {"columns": [{"name": "b", "typeName": "INT"}]}}]}
            """.lines().toList();
    private static final String JSON =
            "[¦]¦{¦}¦{\"a\":¦,¦null¦[]¦{}¦\"\"¦\".\"¦\"/\"¦true¦1e999999999¦-9223372036854775808¦\"\\u0000\\ud800\"¦\"+999999999-01-01T00:00:00Z\"¦\n{¦/*¦a.¦a/";

    @Test
    void aDamagedEventIsRefusedOrCanBeStored() {
        assertThat(DOCUMENTS)
                .allSatisfy(text -> assertThat(Events.decode(text.getBytes(UTF_8), Map.of())
                                .get(0)
                                .signals())
                        .isNotEmpty());
        new Fuzzer(DOCUMENTS, JSON).check(1_000, EventFuzzTest::decode);
    }

    private static void decode(String text) {
        for (Event event : Events.decodeEach(text.getBytes(UTF_8), Map.of()).events()) {
            for (Signal signal : event.signals()) {
                assertThat(Json.read(Json.write(signal), Signal.class)).isEqualTo(signal);
                assertThat(signal.toString()).doesNotContain("\0");
            }
        }
    }

    @Test
    void anyTextCanBeReadAsALogAndMasked() {
        List<String> errors = Fuzzer.files("events/src/test/resources", ".*captured.jsonl")
                .get(0)
                .lines()
                .map(line -> Json.read(line, JsonNode.class).get("text").asText())
                .toList();
        new Fuzzer(
                        errors,
                        "\"¦'¦`¦(¦[¦a.¦\"a\".¦ ¦\\n¦\u001b[0m¦Caused by: ¦ERROR ¦column ¦password=¦://¦‹¦›¦1¦a, ¦\n  at a.b(C.java:1)¦[2026-01-01 00:00:00] ")
                .check(150, text -> {
                    Events.decodeReport(text.getBytes(UTF_8));
                    assertThat(ErrorReader.read(text).line()).hasSizeLessThan(400);
                    RowValues.markIn(Secrets.redact(text));
                    RowValues.markAllBut(text, name -> false);
                });
    }

    @Test
    void anyTextCanBeReadAsDdl() {
        List<String> scripts = List.of(
                "ALTER TABLE ONLY \"s\".\"t\" RENAME COLUMN a TO b, ADD COLUMN IF NOT EXISTS c numeric(10, 2) DEFAULT (1 + 2), DROP d CASCADE;",
                "alter table `t` change a b varchar(3) not null after c, modify (d int); /* x */ rename table t to u",
                "EXEC sp_rename 'dbo.t.a', 'b', 'COLUMN'\nGO\nalter table [t] alter column a set data type struct<a: array<int>> using a::int",
                "create or replace table t (a int primary key, b text, constraint k unique (a)); drop table if exists u, t; do $$ begin end $$");
        new Fuzzer(scripts, "(¦)¦[¦<¦,¦;¦a.¦`¦$$¦/*¦--¦ add ¦ rename ¦ to ¦ if exists ¦ begin ¦alter table t ")
                .check(
                        1_000,
                        ddl -> SchemaDelta.of(new Signal.SchemaChanged(
                                "s.t", ddl, List.of(new Signal.Field("a", "int")), List.of())));
    }
}
