package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.Digest;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** What events have told us about jobs and datasets, under the senders' own names. */
public record Lineage(Handle handle) {
    /** Data flows from one to the other. */
    public record Edge(String from, String to) {}

    public void add(Edge edge) {
        handle.execute(
                "insert into lineage (key, upstream, downstream) values (?, ?, ?) on conflict do nothing",
                Digest.of(edge.from() + "\0" + edge.to()),
                edge.from(),
                edge.to());
    }

    /** Edges are only added, so this tells whether any is new. */
    public long size() {
        return handle.select("select count(*) from lineage").mapTo(Long.class).one();
    }

    public List<Edge> edges() {
        return handle.select("select upstream, downstream from lineage order by key")
                .map((row, context) -> new Edge(row.getString(1), row.getString(2)))
                .list();
    }

    /** Gives the columns that this sender last saw in the dataset. */
    public Optional<List<Signal.Field>> replaceSchema(String sender, Signal.SchemaSeen seen) {
        String key = Digest.of(sender + "\0" + seen.dataset());
        Optional<String> before = handle.select("select payload from schemas where key = ?", key)
                .mapTo(String.class)
                .findOne();
        handle.execute(
                "insert into schemas (key, payload) values (?, ?) on conflict (key) do update set payload = excluded.payload where schemas.payload <> excluded.payload",
                key,
                Json.write(seen));
        return before.map(payload -> ((Signal.SchemaSeen) Json.read(payload, Signal.class)).fields());
    }
}
