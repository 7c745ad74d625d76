package dev.pipewright.events.decode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import java.util.Base64;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The CloudEvents 1.0 envelope, in structured and binary mode. The data is native, or what a known tool sends. */
final class CloudEventDecoder implements Decoder {
    private static final Pattern SUPPORTED_VERSION = Pattern.compile("1|1\\..*|0\\.3");

    @Override
    public boolean recognises(JsonNode document) {
        return document.has("specversion")
                || NativeSignals.isNative(document.path("type").asText());
    }

    @Override
    public List<Event> decode(JsonNode document) {
        Fields envelope = new Fields(document, "The CloudEvent");
        return List.of(event(envelope, () -> data(envelope))
                .inTrace(document.path("traceparent").textValue()));
    }

    static Event binary(Headers headers, byte[] payload) {
        ObjectNode attributes = JsonNodeFactory.instance.objectNode();
        for (String name : List.of("specversion", "id", "source", "type")) {
            attributes.put(name, headers.attribute(name));
        }
        return event(
                        new Fields(attributes, "The CloudEvent in the ce- headers"),
                        () -> parsed(Payload.text(payload, headers)))
                .inTrace(headers.attribute("traceparent"));
    }

    private static Event event(Fields envelope, Supplier<JsonNode> data) {
        String version = envelope.name("specversion");
        if (!SUPPORTED_VERSION.matcher(version).matches()) {
            throw new BadInputException("CloudEvents specversion " + version + " is not supported; send 1.0");
        }
        String source = envelope.name("source");
        String id = envelope.name("id");
        String type = envelope.name("type");
        return new Event(
                source, id, NativeSignals.isNative(type) ? List.of(NativeSignals.read(type, data)) : wrapped(data));
    }

    private static List<Signal> wrapped(Supplier<JsonNode> data) {
        JsonNode content;
        try {
            content = data.get();
        } catch (BadInputException notJson) {
            // Other applications' events may hold anything, or nothing.
            return List.of();
        }
        if (content.isTextual()) {
            boolean failed = LogVerdict.of(content.asText()) == LogVerdict.FAILED;
            return failed ? LogDecoder.failed(content.asText()).signals() : List.of();
        }
        return Event.distinctSignals((content.isArray() ? content.valueStream() : Stream.of(content))
                .flatMap(document -> Formats.ofTool(document).orElse(List.of()).stream())
                .toList());
    }

    private static JsonNode parsed(String text) {
        return Documents.opensJson(text) ? Documents.single(text) : JsonNodeFactory.instance.textNode(text);
    }

    private static JsonNode data(Fields envelope) {
        JsonNode event = envelope.object();
        if (event.hasNonNull("data")) {
            return Documents.embedded(event.path("data"));
        }
        if (!event.hasNonNull("data_base64")) {
            throw envelope.missing("data");
        }
        return parsed(Payload.text(fromBase64(event.path("data_base64").asText())));
    }

    private static byte[] fromBase64(String text) {
        try {
            return Base64.getDecoder().decode(text.replaceAll("\\s", ""));
        } catch (IllegalArgumentException e) {
            throw new BadInputException("The CloudEvent's \"data_base64\" is not Base64", e);
        }
    }
}
