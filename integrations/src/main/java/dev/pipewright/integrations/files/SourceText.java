package dev.pipewright.integrations.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.decode.MixedText;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;

/** A file that people wrote, as text that encodes back to the very same bytes. The text has no byte-order mark. */
public record SourceText(String text, Charset charset, boolean marked) {
    private static final String MARK = "\uFEFF";
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    public static SourceText decode(byte[] bytes) {
        for (Charset charset : List.of(likelyCharset(bytes), WINDOWS_1252)) {
            String text = new String(bytes, charset);
            if (Arrays.equals(text.getBytes(charset), bytes)) {
                boolean marked = text.startsWith(MARK);
                return new SourceText(marked ? text.substring(1) : text, charset, marked);
            }
        }
        return new SourceText(new String(bytes, ISO_8859_1), ISO_8859_1, false);
    }

    /** For a file that is only read: one byte from another encoding does not garble the UTF-8 around it. */
    public static String decodeMixed(byte[] bytes) {
        SourceText whole = decode(bytes);
        if (!List.of(WINDOWS_1252, ISO_8859_1).contains(whole.charset())) {
            return whole.text();
        }
        return MixedText.decode(bytes).replaceFirst("^" + MARK, "");
    }

    /** UTF-16 where the first two bytes show it, else UTF-8. */
    public static Charset likelyCharset(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        if ((bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE) || (bytes[0] != 0 && bytes[1] == 0)) {
            return UTF_16LE;
        }
        if ((bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF) || (bytes[0] == 0 && bytes[1] != 0)) {
            return UTF_16BE;
        }
        return UTF_8;
    }

    /** Other text in this file's encoding. */
    public byte[] encode(String edited) {
        return (marked ? MARK + edited : edited).getBytes(charset);
    }
}
