package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.telemetry.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Messages that a committed transaction owes to Kafka. */
public record Outbox(Handle handle) {
    private static final int BATCH = 200;
    private static final int BATCH_BYTES = 8 << 20;

    private record Headers(Map<String, String> values) {}

    /** It goes out with the traceparent of this thread's step, if there is one. */
    public void add(Message message) {
        Map<String, String> headers = new HashMap<>(message.headers());
        Optional.ofNullable(Step.traceparent()).ifPresent(traceparent -> headers.put("traceparent", traceparent));
        handle.execute(
                "insert into outbox (topic, key, value, headers) values (?, ?, ?, ?)",
                message.topic(),
                Tables.storable(message.key()),
                message.value(),
                Json.write(new Headers(headers)));
    }

    static String writeHeaders(Message message) {
        return Json.write(new Headers(message.headers()));
    }

    static Map<String, String> readHeaders(String stored) {
        return Json.read(stored, Headers.class).values();
    }

    public boolean isEmpty() {
        return isEmpty(Topics.ALL);
    }

    public boolean isEmpty(List<String> topics) {
        return handle.createQuery("select not exists (select from outbox where topic = any(:topics))")
                .bindArray("topics", String.class, topics)
                .mapTo(Boolean.class)
                .one();
    }

    public List<Message> take() {
        return take(Topics.ALL);
    }

    /** Removes the oldest messages for these topics. If sending them fails, the transaction's rollback puts them back. */
    public List<Message> take(List<String> topics) {
        return handle.createQuery("""
                        with oldest as (select id, length(value) as bytes from outbox where topic = any(:topics) order by id limit :most for update),
                        counted as (select id, sum(bytes) over (order by id) - bytes as bytes_before from oldest),
                        taken as (delete from outbox where id in (select id from counted where bytes_before < :bytes) returning *)
                        select * from taken order by id""")
                .bindArray("topics", String.class, topics)
                .bind("most", BATCH)
                .bind("bytes", BATCH_BYTES)
                .map((row, context) -> new Message(
                        row.getString("topic"),
                        row.getString("key"),
                        row.getBytes("value"),
                        readHeaders(row.getString("headers"))))
                .list();
    }
}
