package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.regex.Pattern;

/** Bytes that are not valid UTF-8: a Windows-1252 text, or a UTF-8 one into which some such bytes have strayed. */
public final class MixedText {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final String WESTERN = new String(everyByte(), WINDOWS_1252);

    /** A letter and the marks that close a word, as in „Gruß“ or « café », are valid UTF-8 by accident. */
    private static final Pattern WORD_END = Pattern.compile("[È-ï][‘’“”«»‹›…–—®™\u00a0]+");

    private MixedText() {}

    public static String decode(byte[] bytes) {
        CharsetDecoder utf8 = UTF_8.newDecoder();
        ByteBuffer rest = ByteBuffer.wrap(bytes);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        boolean holdsUtf8 = false;
        while (rest.hasRemaining()) {
            int start = text.position();
            utf8.decode(rest, text, true);
            for (int at = start; at < text.position() && !holdsUtf8; at++) {
                holdsUtf8 = text.get(at) > 0x7f && !isAccident(text.get(at));
            }
            if (rest.hasRemaining()) {
                text.put(WESTERN.charAt(rest.get() & 0xff));
            }
        }
        return holdsUtf8 ? text.flip().toString() : new String(bytes, WINDOWS_1252);
    }

    private static boolean isAccident(char decoded) {
        return WORD_END.matcher(new String(String.valueOf(decoded).getBytes(UTF_8), WINDOWS_1252))
                .matches();
    }

    private static byte[] everyByte() {
        byte[] all = new byte[256];
        for (int i = 0; i < all.length; i++) {
            all[i] = (byte) i;
        }
        return all;
    }
}
