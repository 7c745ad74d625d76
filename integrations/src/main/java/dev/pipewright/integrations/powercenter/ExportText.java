package dev.pipewright.integrations.powercenter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.SourceText;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The characters of an export. Editors save it in another encoding and leave its declaration, so the bytes decide. */
final class ExportText {
    static final int HEAD = 16_384;

    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final Pattern DECLARED = Pattern.compile("<\\?xml[^>]*encoding\\s*=\\s*[\"']([A-Za-z][\\w.-]*)");
    private static final Pattern PROLOG =
            Pattern.compile("\\uFEFF|<\\?xml\\s[^>]*+>|<!DOCTYPE\\s[^\\[>]*+(?:\\[\\s*+]\\s*+)?>");
    private static final Pattern ROOT = Pattern.compile("<[A-Za-z]");

    private ExportText() {}

    static boolean isExport(byte[] head) {
        String text = new String(head, charsets(head).get(0));
        return text.contains("<POWERMART") || text.contains("<!DOCTYPE POWERMART");
    }

    /** To be tried in turn. Text in a code page is hardly ever valid UTF-8. */
    static List<Charset> charsets(byte[] head) {
        Charset likely = SourceText.likelyCharset(head);
        if (!likely.equals(UTF_8)) {
            return List.of(likely);
        }
        Matcher declared = DECLARED.matcher(new String(head, ISO_8859_1));
        String name = declared.find() ? declared.group(1) : "";
        boolean telling = !name.matches("(?i)|utf.*|ucs.*|iso-8859-1|latin1") && Charset.isSupported(name);
        return List.of(UTF_8, telling ? Charset.forName(name) : WINDOWS_1252, ISO_8859_1);
    }

    /**
     * With the declaration and the DOCTYPE blanked out. Every export names {@code powrmart.dtd}, which says nothing that
     * we need, and without it the parser can refuse any DTD and any entity.
     */
    static Reader open(InputStream bytes, Charset charset) throws IOException {
        PushbackReader reader = new PushbackReader(new InputStreamReader(bytes, charset.newDecoder()), HEAD);
        char[] start = new char[HEAD];
        int length = 0;
        int read;
        while (length < HEAD && (read = reader.read(start, length, HEAD - length)) > 0) {
            length += read;
        }
        String head = new String(start, 0, length);
        Matcher root = ROOT.matcher(head);
        int end = root.find() ? root.start() : length;
        String prolog = PROLOG.matcher(head.substring(0, end))
                .replaceAll(found -> found.group().replaceAll("[^\\r\\n]", " "));
        if (prolog.contains("<!DOCTYPE")) {
            throw new BadInputException(
                    "its DOCTYPE declares entities or elements of its own, which no export does; take them out");
        }
        reader.unread((prolog + head.substring(end)).toCharArray());
        return reader;
    }
}
