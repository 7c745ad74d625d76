package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/** From the bytes that arrived to their text: compression, schema-registry framing and encoding. */
public final class Payload {
    private static final String LIMIT = "the limit of " + Events.MAX_BYTES / (1024 * 1024) + " MiB";
    private static final int SCHEMA_ID_FRAME = 5;
    private static final int SCHEMA_GUID_FRAME = 17;
    private static final int SNIFFED_CHARACTERS = 64;

    private Payload() {}

    /** The text of a saved file, such as a log, under the same rules and limits as an event. */
    public static String text(byte[] payload) {
        return text(payload, new Headers(Map.of()));
    }

    static String text(byte[] payload, Headers headers) {
        if (payload.length > Events.MAX_BYTES) {
            throw new BadInputException("The payload is larger than " + LIMIT);
        }
        byte[] bytes = unframed(startsWith(payload, 0x1f, 0x8b) ? decompressed(payload) : payload);
        String text = markedCharset(bytes)
                .map(charset -> new String(bytes, charset))
                .orElseGet(() -> unmarked(bytes, headers));
        if (text.chars().limit(SNIFFED_CHARACTERS).anyMatch(c -> c < '\b')) {
            throw new BadInputException("The payload is binary, perhaps Avro or Protobuf; send JSON, plain or gzipped");
        }
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    private static byte[] decompressed(byte[] payload) {
        try (InputStream stream = new GZIPInputStream(new ByteArrayInputStream(payload))) {
            byte[] bytes = stream.readNBytes(Events.MAX_BYTES);
            if (stream.read() >= 0) {
                throw new BadInputException("The decompressed payload is larger than " + LIMIT);
            }
            return bytes;
        } catch (IOException e) {
            throw new BadInputException("The gzip payload is damaged or cut short", e);
        }
    }

    private static byte[] unframed(byte[] bytes) {
        int frame = startsWith(bytes, 0) ? SCHEMA_ID_FRAME : startsWith(bytes, 1) ? SCHEMA_GUID_FRAME : 0;
        // Big-endian UTF-16 also starts with a zero, but has another after each bracket.
        boolean framed = frame > 0
                && bytes.length > frame + 1
                && (bytes[frame] == '{' || bytes[frame] == '[')
                && bytes[frame + 1] != 0;
        return framed ? Arrays.copyOfRange(bytes, frame, bytes.length) : bytes;
    }

    /** A byte-order mark, or the zeros that UTF-16 puts beside ASCII. */
    private static Optional<Charset> markedCharset(byte[] bytes) {
        if (startsWith(bytes, 0xef, 0xbb, 0xbf)) {
            return Optional.of(UTF_8);
        }
        if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
            return Optional.of(Charset.forName("UTF-32"));
        }
        if (startsWith(bytes, 0xff, 0xfe) || zerosAlternate(bytes, 1)) {
            return Optional.of(UTF_16LE);
        }
        return startsWith(bytes, 0xfe, 0xff) || zerosAlternate(bytes, 0) ? Optional.of(UTF_16BE) : Optional.empty();
    }

    private static boolean zerosAlternate(byte[] bytes, int first) {
        return bytes.length >= 4 && IntStream.range(0, 4).allMatch(i -> (bytes[i] == 0) == (i % 2 == first));
    }

    /** An alert is worth more than the accents in its text, so bytes that are not UTF-8 do not refuse it. */
    private static String unmarked(byte[] bytes, Headers headers) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notUtf8) {
            return headers.charset()
                    .filter(charset -> !charset.equals(UTF_8))
                    .map(charset -> new String(bytes, charset))
                    .orElseGet(() -> MixedText.decode(bytes));
        }
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        return bytes.length >= prefix.length
                && IntStream.range(0, prefix.length).allMatch(i -> (bytes[i] & 0xff) == prefix[i]);
    }
}
