package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.events.errors.Secrets;

/** Makes outside text fit for PostgreSQL: no NUL, no lone surrogate, a bounded size. */
final class Storable {
    static final int MAX_MESSAGE_BYTES = 64 * 1024;
    /** Two names fit in one B-tree index entry. */
    static final int MAX_NAME_BYTES = 1024;

    private static final int MAX_DDL_BYTES = 512 * 1024;
    private static final String CUT = "\n[... cut ...]\n";
    private static final int DIGEST_CHARACTERS = 16;
    private static final int REDACTED_CHARACTERS = 4 * MAX_MESSAGE_BYTES;

    private Storable() {}

    /** A long name ends in a digest of the whole, so that different names stay different. */
    static String name(String text) {
        // A dataset or a run may be named by an address with a password in it.
        String name = Secrets.redact(characters(text)).strip();
        byte[] bytes = name.getBytes(UTF_8);
        if (bytes.length <= MAX_NAME_BYTES) {
            return name;
        }
        return head(bytes, MAX_NAME_BYTES - DIGEST_CHARACTERS - 1) + "~"
                + Digest.of(bytes).substring(0, DIGEST_CHARACTERS);
    }

    /** Redacts before the final cut, which could otherwise part a secret from what marks it as one. */
    static String message(String text) {
        String bounded = bounded(characters(text), REDACTED_CHARACTERS);
        return bounded(Secrets.redact(bounded), MAX_MESSAGE_BYTES);
    }

    /** Refused when long, because DDL that was cut would mean something else. */
    static String ddl(String text, String owner) {
        String ddl = characters(text);
        if (ddl.getBytes(UTF_8).length > MAX_DDL_BYTES) {
            throw new BadInputException(
                    owner + " has more than the limit of " + MAX_DDL_BYTES / 1024 + " KiB in \"ddl\"");
        }
        return Secrets.redact(ddl);
    }

    static String characters(String text) {
        StringBuilder kept = new StringBuilder(text.length());
        int copied = 0;
        for (int at = 0; at < text.length(); ) {
            int character = text.codePointAt(at);
            if (character == 0 || (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE)) {
                kept.append(text, copied, at);
                copied = at + 1;
            }
            at += Character.charCount(character);
        }
        return copied == 0 ? text : kept.append(text, copied, text.length()).toString();
    }

    private static String bounded(String text, int limit) {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length <= limit) {
            return text;
        }
        int half = (limit - CUT.length()) / 2;
        int tail = bytes.length - half;
        while (continuesCharacter(bytes[tail])) {
            tail++;
        }
        return head(bytes, half) + CUT + new String(bytes, tail, bytes.length - tail, UTF_8);
    }

    private static String head(byte[] bytes, int limit) {
        int end = limit;
        while (continuesCharacter(bytes[end])) {
            end--;
        }
        return new String(bytes, 0, end, UTF_8);
    }

    private static boolean continuesCharacter(byte value) {
        return (value & 0xc0) == 0x80;
    }
}
