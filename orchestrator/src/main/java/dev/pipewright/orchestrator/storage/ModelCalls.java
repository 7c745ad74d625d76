package dev.pipewright.orchestrator.storage;

import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Ledger;
import dev.pipewright.orchestrator.telemetry.Meters;
import java.time.Duration;
import java.util.List;

/** The ledger of model calls. Each is also a line of the audit trail. */
public record ModelCalls(Database database) implements Ledger {
    @Override
    public void record(Call call) {
        database.change(tables -> {
            tables.handle()
                    .createUpdate(
                            "insert into model_calls (incident, role, model, tokens_in, tokens_out, tool_calls, millis, outcome) values (?, ?, ?, ?, ?, ?, ?, ?)")
                    .bind(0, call.incident())
                    .bind(1, call.role().name())
                    .bind(2, call.model())
                    .bind(3, call.tokensIn())
                    .bind(4, call.tokensOut())
                    .bind(5, call.toolCalls())
                    .bind(6, call.time().toMillis())
                    .bind(7, Tables.storable(call.outcome()))
                    .execute();
            tables.audit().record(call.incident(), call.role().label(), call.outcome());
        });
        Meters.modelCalled(call);
    }

    @Override
    public List<Call> of(String incident) {
        return database.read(tables -> tables.handle()
                .select("select * from model_calls where incident = ? order by id", incident)
                .map((row, context) -> new Call(
                        incident,
                        AgentRole.valueOf(row.getString("role")),
                        row.getString("model"),
                        row.getLong("tokens_in"),
                        row.getLong("tokens_out"),
                        row.getInt("tool_calls"),
                        Duration.ofMillis(row.getLong("millis")),
                        row.getString("outcome")))
                .list());
    }

    @Override
    public long tokensToday() {
        return database.read(tables -> tables.handle()
                .select(
                        "select coalesce(sum(tokens_in + tokens_out), 0) from model_calls where at >= date_trunc('day', now(), 'UTC')")
                .mapTo(Long.class)
                .one());
    }
}
