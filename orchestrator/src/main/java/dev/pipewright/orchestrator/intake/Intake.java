package dev.pipewright.orchestrator.intake;

import dev.pipewright.events.Digest;
import dev.pipewright.events.Event;
import dev.pipewright.events.decode.Events;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.telemetry.Meters;
import dev.pipewright.orchestrator.telemetry.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes events durable, whether they come over HTTP, from Kafka or from a file. Nothing slow happens here. */
public record Intake(Database database) {
    /** Kafka's usual limit is 1 MiB a record, and the headers need room. */
    private static final int MAX_DEAD_LETTER_BYTES = 900_000;

    private static final int MAX_KEPT_HEADERS = 32;

    /** One transaction stores about this many signals, since a small record can unpack to a great many. */
    private static final int MAX_HELD = 500;

    /** Gives how many of the events were new. */
    public long accept(List<Event> events) {
        Tally tally = new Tally();
        database.change(tables -> tally.store(tables, events));
        return tally.report();
    }

    /** What one transaction stored, to be reported once it has committed. */
    private static final class Tally {
        private long accepted;
        private long duplicates;
        private long deadLetters;

        void store(Tables tables, List<Event> events) {
            int fresh = tables.inbox()
                    .acceptAll(events.stream()
                            .map(event -> new Step("accept event", event.traceparent(), null)
                                    .call(() -> event.inTrace(Step.traceparent())))
                            .toList());
            accepted += fresh;
            duplicates += events.size() - fresh;
        }

        long report() {
            Meters.received(accepted, duplicates, deadLetters);
            return accepted;
        }
    }

    /** What cannot be read goes to the dead-letter topic, and holds up nothing. */
    public void receive(List<Subscription.Delivery> deliveries) {
        // Decoding can be slow, so it is done between the transactions.
        List<Read> held = new ArrayList<>();
        int signals = 0;
        for (Subscription.Delivery delivery : deliveries) {
            Events.Decoded decoded = decode(delivery.message());
            held.add(new Read(delivery, decoded));
            for (Event event : decoded.events()) {
                signals += Math.max(1, event.signals().size());
            }
            if (signals >= MAX_HELD) {
                store(held);
                held.clear();
                signals = 0;
            }
        }
        if (!held.isEmpty()) {
            store(held);
        }
    }

    private record Read(Subscription.Delivery delivery, Events.Decoded decoded) {}

    private void store(List<Read> records) {
        Tally tally = new Tally();
        database.change(tables -> {
            List<Event> events = new ArrayList<>();
            for (Read read : records) {
                events.addAll(read.decoded().events());
                List<String> problems = read.decoded().problems();
                if (!problems.isEmpty() && setAside(tables, read.delivery(), problems)) {
                    tally.deadLetters++;
                }
            }
            tally.store(tables, events);
        });
        tally.report();
    }

    /** False if Kafka has delivered it before, which the inbox knows. */
    private static boolean setAside(Tables tables, Subscription.Delivery delivery, List<String> problems) {
        String id = delivery.position() + "/" + Digest.of(delivery.message().value());
        if (!tables.inbox().accept(new Event(Topics.DEAD_LETTERS, id, List.of()))) {
            return false;
        }
        String reason = Words.shorten(Words.oneLine(String.join(" ", problems)), 2_000);
        Message kept = withoutSecrets(delivery.message());
        tables.deadLetters().add(delivery.position(), reason, kept);
        tables.outbox().add(deadLetter(kept, delivery.position(), reason));
        tables.audit()
                .record(null, "intake", "Sent " + delivery.position() + " to " + Topics.DEAD_LETTERS + ": " + reason);
        return true;
    }

    /** Reads a dead letter again, or {@code corrected} in its place if that is not empty. It stays if it is still unreadable. */
    public Optional<Long> replay(long id, byte[] corrected) {
        Tally tally = new Tally();
        return database.write(tables -> tables.deadLetters().take(id).map(letter -> {
                    List<Event> events =
                            Events.decode(corrected.length > 0 ? corrected : letter.value(), letter.headers());
                    tables.audit().record(null, "intake", "Replayed dead letter " + id + ".");
                    tally.store(tables, events);
                    return tally;
                }))
                .map(Tally::report);
    }

    private static Events.Decoded decode(Message message) {
        try {
            return Events.decodeEach(message.value(), message.headers());
        } catch (RuntimeException | StackOverflowError bug) {
            return new Events.Decoded(List.of(), List.of("The decoder failed: " + bug));
        }
    }

    private static Message withoutSecrets(Message message) {
        Map<String, String> headers = new HashMap<>();
        message.headers().forEach((name, value) -> headers.put(name, Secrets.redactHeader(name, value)));
        return new Message(message.topic(), Secrets.redact(message.key()), Secrets.redact(message.value()), headers);
    }

    private static Message deadLetter(Message original, String position, String reason) {
        Map<String, String> headers = new HashMap<>();
        original.headers().entrySet().stream()
                .limit(MAX_KEPT_HEADERS)
                .forEach(header ->
                        headers.put(Words.shorten(header.getKey(), 100), Words.shorten(header.getValue(), 500)));
        headers.put("pipewright-reason", reason);
        headers.put("pipewright-origin", position);
        byte[] value = original.value();
        if (value.length > MAX_DEAD_LETTER_BYTES) {
            headers.put("pipewright-cut-from-bytes", Integer.toString(value.length));
            value = Arrays.copyOf(value, MAX_DEAD_LETTER_BYTES);
        }
        return new Message(Topics.DEAD_LETTERS, Words.shorten(original.key(), 500), value, headers);
    }
}
