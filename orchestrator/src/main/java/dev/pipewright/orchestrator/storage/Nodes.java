package dev.pipewright.orchestrator.storage;

import java.time.Duration;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The processes that share an outside database. */
public record Nodes(Handle handle) {
    /** {@code role} is as in {@code serve --role}, or {@code command} for a process that exits when its work is done. */
    public record Node(String id, String role, String repositories) {}

    /** Until the transaction ends, so that two that start together see each other. */
    public void lock() {
        handle.execute("lock table nodes in exclusive mode");
    }

    /** Those that have given a sign of life within this time. */
    public List<Node> alive(Duration silence) {
        return handle.select(
                        "select * from nodes where seen_at > now() - make_interval(secs => ?) order by id",
                        silence.toSeconds())
                .map((row, context) ->
                        new Node(row.getString("id"), row.getString("role"), row.getString("repositories")))
                .list();
    }

    public void see(Node node) {
        handle.execute(
                "insert into nodes (id, role, repositories) values (?, ?, ?) on conflict (id) do update set role = excluded.role, repositories = excluded.repositories, seen_at = now()",
                node.id(),
                node.role(),
                node.repositories());
    }

    /** Also forgets those that died long ago. */
    public void remove(String id) {
        handle.execute("delete from nodes where id = ? or seen_at < now() - interval '1 day'", id);
    }
}
