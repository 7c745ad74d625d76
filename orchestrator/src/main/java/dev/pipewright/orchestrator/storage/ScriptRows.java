package dev.pipewright.orchestrator.storage;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.run.PlannedScript;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import dev.pipewright.agents.migration.run.ScriptState;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.workflow.Turn;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.result.ResultIterable;
import org.jdbi.v3.core.statement.PreparedBatch;

/** The scripts of one migration. All that is asked for a single script goes by an index. */
public record ScriptRows(Handle handle, String migration) {
    private static final String TURN =
            "select node, status, waiting_for, blocked_by from migration_scripts where migration = ? and ";

    /** Gives each script its first turn and keeps its earlier outcome. Gives the scripts that are no longer among them. */
    public List<String> beginPass(List<PlannedScript> scripts) {
        handle.execute("update migration_scripts set position = -1 where migration = ?", migration);
        PreparedBatch batch = handle.prepareBatch("""
                insert into migration_scripts (migration, node, position, path, readers, vouches_for, status, waiting_for)
                values (:migration, :node, :position, :path, :readers, :vouched, :status, :waiting)
                on conflict (migration, node) do update
                set position = excluded.position, path = excluded.path, readers = excluded.readers, vouches_for = excluded.vouches_for,
                    status = excluded.status, waiting_for = excluded.waiting_for, blocked_by = '{}'""");
        for (int position = 0; position < scripts.size(); position++) {
            PlannedScript script = scripts.get(position);
            Turn turn = Turn.first(script);
            batch.bind("migration", migration)
                    .bind("node", script.node())
                    .bind("position", position)
                    .bind("path", script.path())
                    .bindArray("readers", String.class, script.readers())
                    .bindArray("vouched", String.class, script.vouchesFor())
                    .bind("status", turn.status().name())
                    .bind("waiting", turn.waitingFor())
                    .add();
        }
        batch.execute();
        List<String> gone = handle.select(
                        "delete from migration_scripts where migration = ? and position = -1 returning node", migration)
                .mapTo(String.class)
                .list();
        // A table that was just filled has no statistics, and PostgreSQL would scan it for every script.
        handle.execute("analyze migration_scripts");
        return gone;
    }

    public Optional<Turn> turn(String node) {
        return turns("node = ?", node).stream().findFirst();
    }

    /** Those whose turn it is, in the order of the plan. */
    public List<Turn> ready(int limit) {
        return turns("status = 'WAITING' and waiting_for = 0 order by position limit ?", limit);
    }

    public void save(Turn turn) {
        handle.createUpdate(
                        "update migration_scripts set status = :status, waiting_for = :waiting, blocked_by = :blockers where migration = :migration and node = :node")
                .bind("status", turn.status().name())
                .bind("waiting", turn.waitingFor())
                .bindArray("blockers", String.class, turn.blockedBy())
                .bind("migration", migration)
                .bind("node", turn.node())
                .execute();
    }

    public List<String> readers(String node) {
        return column("unnest(readers)", node).list();
    }

    public List<String> vouchedFor(String node) {
        return column("unnest(vouches_for)", node).list();
    }

    public void keep(String node, ScriptOutcome outcome, int round) {
        handle.execute(
                "update migration_scripts set outcome = ?, redone_in = ?, asked_again = false where migration = ? and node = ?",
                Json.write(outcome),
                round,
                migration,
                node);
    }

    public Optional<ScriptOutcome> outcome(String node) {
        return column("outcome", node).findOne().map(outcome -> Json.read(outcome, ScriptOutcome.class));
    }

    public boolean isAskedAgain(String node) {
        return column("asked_again::text", node)
                .findOne()
                .filter("true"::equals)
                .isPresent();
    }

    public void askAgain(String node) {
        handle.execute(
                "update migration_scripts set asked_again = true where migration = ? and node = ?", migration, node);
    }

    public void askEscalatedAgain() {
        handle.execute(
                "update migration_scripts set asked_again = true where migration = ? and status = 'ESCALATED'",
                migration);
    }

    /** Takes the tips of people's commits, by script. False if all are as last noted. */
    public boolean notePushes(Map<String, String> tips) {
        List<String> nodes = List.copyOf(tips.keySet());
        return handle.createUpdate("""
                        update migration_scripts script set seen_push = pushed.tips from unnest(:nodes, :tips) pushed (node, tips)
                        where migration = :migration and script.node = pushed.node and seen_push <> pushed.tips""")
                        .bindArray("nodes", String.class, nodes)
                        .bindArray(
                                "tips",
                                String.class,
                                nodes.stream().map(tips::get).toList())
                        .bind("migration", migration)
                        .execute()
                > 0;
    }

    /** In the order of the plan. */
    public List<ScriptState> all() {
        return handle.select("select * from migration_scripts where migration = ? order by position", migration)
                .map((row, context) -> new ScriptState(
                        row.getString("node"),
                        row.getString("path"),
                        Status.valueOf(row.getString("status")),
                        blockers(row),
                        Optional.ofNullable(row.getString("outcome"))
                                .map(outcome -> Json.read(outcome, ScriptOutcome.class))
                                .orElse(null),
                        row.getInt("redone_in")))
                .list();
    }

    private ResultIterable<String> column(String expression, String node) {
        return handle.select(
                        "select " + expression + " from migration_scripts where migration = ? and node = ?",
                        migration,
                        node)
                .mapTo(String.class);
    }

    private List<Turn> turns(String condition, Object argument) {
        return handle.select(TURN + condition, migration, argument)
                .map((row, context) -> new Turn(
                        row.getString("node"),
                        Status.valueOf(row.getString("status")),
                        row.getInt("waiting_for"),
                        blockers(row)))
                .list();
    }

    private static List<String> blockers(ResultSet row) throws SQLException {
        return List.of((String[]) row.getArray("blocked_by").getArray());
    }
}
