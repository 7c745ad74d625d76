package dev.pipewright.orchestrator.storage;

import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.orchestrator.telemetry.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Messages that a committed transaction owes to Kafka. */
public record Outbox(Handle handle) {
    private static final int BATCH = 200;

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
        return handle.select("select not exists (select from outbox)")
                .mapTo(Boolean.class)
                .one();
    }

    /** Removes the oldest messages. If sending them fails, the transaction's rollback puts them back. */
    public List<Message> take() {
        return handle.select("""
                        with taken as (delete from outbox where id in (select id from outbox order by id limit ? for update) returning *)
                        select * from taken order by id""", BATCH)
                .map((row, context) -> new Message(
                        row.getString("topic"),
                        row.getString("key"),
                        row.getBytes("value"),
                        readHeaders(row.getString("headers"))))
                .list();
    }
}
