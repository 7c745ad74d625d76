package dev.pipewright.events.decode;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns what a sender delivered into events, recognising the format from the content. */
public final class Events {
    /** The largest payload, both as sent and decompressed. */
    public static final int MAX_BYTES = 64 * 1024 * 1024;

    /** The node of a signal whose sender names none. */
    public static final String UNKNOWN_NODE = "unknown";

    /** Fields that mark a text as an event, however damaged it is. */
    private static final Pattern EVENT_FIELD =
            Pattern.compile("[\"'](?:specversion|eventType|eventTime|event_type|runId"
                    + "|dbt_schema_version|results|alerts|receiver|expectation_config|ddl|payload|checks|node)[\"']\\s*+:"
                    + "|[\"']pipewright\\.");

    private static final Pattern ERROR_FIELD = Pattern.compile("(?i)(?:message|error\\w{0,12}|reason)[\"']?\\s*+[:=]");

    private Events() {}

    /** The events that could be read, and one sentence for each part that could not. */
    public record Decoded(List<Event> events, List<String> problems) {
        public Decoded {
            events = List.copyOf(events);
            problems = List.copyOf(problems);
        }
    }

    /**
     * All or nothing. A null payload is a tombstone.
     *
     * @throws BadInputException naming the first problem
     */
    public static List<Event> decode(byte @Nullable [] payload, Map<String, String> headers) {
        Decoded decoded = decodeEach(payload, headers);
        if (!decoded.problems().isEmpty()) {
            throw new BadInputException(decoded.problems().get(0));
        }
        return decoded.events();
    }

    /** Never throws for bad input: a bad line or array element is a problem, and the others are still read. */
    public static Decoded decodeEach(byte @Nullable [] payload, Map<String, String> headers) {
        if (payload == null || payload.length == 0) {
            return new Decoded(List.of(), List.of());
        }
        try {
            Headers named = new Headers(headers);
            Decoded decoded = named.areBinaryCloudEvent()
                    ? only(CloudEventDecoder.binary(named, payload))
                    : read(Payload.text(payload, named), false);
            // An event's own trace is where it was made; the header's is only where it was last passed on.
            return new Decoded(
                    decoded.events().stream()
                            .map(event -> event.traceparent() == null ? event.inTrace(named.traceparent()) : event)
                            .toList(),
                    decoded.problems());
        } catch (BadInputException e) {
            return refused(e);
        }
    }

    /**
     * As {@link #decodeEach}, for a file that a person wants explained. That is reason to take it for an error message
     * where a stray payload would be refused: an unfamiliar complaint, or a service's JSON error body, whole or not.
     */
    public static Decoded decodeReport(byte[] file) {
        try {
            return read(Payload.text(file), true);
        } catch (BadInputException e) {
            return refused(e);
        }
    }

    private static Decoded read(String text, boolean isReport) {
        List<Event> events = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        List<String> logLines = new ArrayList<>();
        boolean isJson = Documents.opensJson(text);
        if (isJson || text.contains("\n{")) {
            new Documents(text, document -> readDocument(document, events, logLines), problems::add).read();
        }
        if (!isJson && events.isEmpty()) {
            return only(log(text, isReport));
        }
        if (isJson && !logLines.isEmpty()) {
            // Tools print plain lines, such as traces, between their JSON ones.
            if (events.isEmpty() && !problems.isEmpty() && isReport) {
                return only(log(text, true));
            }
            events.add(log(String.join("\n", logLines), isReport));
        }
        if (isReport && events.isEmpty() && !problems.isEmpty() && isErrorBody(text)) {
            return only(LogDecoder.failed(text));
        }
        return new Decoded(events, problems.stream().map(Storable::message).toList());
    }

    private static void readDocument(JsonNode document, List<Event> events, List<String> logLines) {
        try {
            events.addAll(Formats.decode(document));
        } catch (BadInputException refusal) {
            logLines.add(JsonLog.line(document).orElseThrow(() -> refusal));
        }
    }

    private static Event log(String text, boolean isReport) {
        LogVerdict verdict = LogVerdict.of(text);
        if (verdict == LogVerdict.FAILED || (isReport && verdict == LogVerdict.COMPLAINS)) {
            return LogDecoder.failed(text);
        }
        if (isReport || LogVerdict.isLaidOutAsLog(text)) {
            return LogDecoder.healthy(text);
        }
        throw new BadInputException("The payload is neither JSON, nor a log, nor an error message");
    }

    private static boolean isErrorBody(String text) {
        return !EVENT_FIELD.matcher(text).find()
                && (ERROR_FIELD.matcher(text).find() || LogVerdict.of(text) == LogVerdict.FAILED);
    }

    private static Decoded only(Event event) {
        return new Decoded(List.of(event), List.of());
    }

    private static Decoded refused(BadInputException cause) {
        return new Decoded(List.of(), List.of(Storable.message(String.valueOf(cause.getMessage()))));
    }
}
