package dev.pipewright.events.decode;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.pipewright.events.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Finds the JSON documents in a text: one, an array, or several in a row. Reading resumes after a broken one. */
final class Documents {
    static final int MAX_DEPTH = 200;
    static final int MAX_PROBLEMS = 1_000;
    private static final int MAX_TOKENS = 5_000_000;
    private static final String OUT_OF_RANGE = "a number is out of range";

    /** Airflow starts lines with such as {@code {taskinstance.py:1150}}. */
    private static final Pattern OPENING =
            Pattern.compile("\\{(?!\\{?[\\w.]++:\\d++\\})|\\[\\s*+(?:[\\[\\]{\"]|null|\\z)|null\\s*+(?:\\{|\\z)");

    private static final ObjectMapper MAPPER = new ObjectMapper(JsonFactory.builder()
                    // Python writes NaN and Infinity.
                    .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxTokenCount(MAX_TOKENS)
                            .maxStringLength(Events.MAX_BYTES)
                            .build())
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private final char[] text;
    private final Consumer<JsonNode> documents;
    private final Consumer<String> problems;
    private int position;
    private int problemCount;
    private long readInVain;
    private int countedTo;
    private int line = 1;
    private boolean inArray;
    private boolean documentSeen;

    /** A {@link BadInputException} from {@code documents} becomes a problem that says where the document is. */
    Documents(String text, Consumer<JsonNode> documents, Consumer<String> problems) {
        this.text = text.toCharArray();
        this.documents = documents;
        this.problems = problems;
    }

    /** Reads a text that must be exactly one document. */
    static JsonNode single(String text) {
        try {
            return MAPPER.reader()
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(text);
        } catch (JsonProcessingException e) {
            int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
            throw new BadInputException("Broken JSON at line " + line + " of the event's data: " + reason(e), e);
        } catch (NumberFormatException e) {
            throw new BadInputException("Broken JSON in the event's data: " + OUT_OF_RANGE, e);
        }
    }

    /** Some senders serialize a document before they wrap it. */
    static JsonNode embedded(JsonNode value) {
        return value.isTextual() && opensJson(value.asText()) ? single(value.asText()) : value;
    }

    /** Whether the text is meant as JSON, valid or not. Log lines too may start with a bracket. */
    static boolean opensJson(String text) {
        if (text.startsWith("{\"")) {
            return true;
        }
        Documents documents = new Documents(text, document -> {}, problem -> {});
        return !documents.skipSeparators()
                || OPENING.matcher(text)
                        .region(documents.position, text.length())
                        .lookingAt();
    }

    void read() {
        boolean first = true;
        int element = 0;
        while (skipSeparators()) {
            if (problemCount >= MAX_PROBLEMS) {
                problems.accept("Stopped at line " + lineAt(position) + " after " + MAX_PROBLEMS + " problems");
                return;
            }
            if (text[position] == '[' && !inArray) {
                inArray = true;
                element = 0;
                position++;
            } else if (text[position] == ']' && inArray) {
                inArray = false;
                position++;
            } else {
                element++;
                readDocument(first, element);
            }
            first = false;
        }
        if (inArray && problemCount == 0) {
            report("Broken JSON at line " + lineAt(text.length) + ": the text ends before the array does");
        }
    }

    private void readDocument(boolean first, int element) {
        documentSeen = true;
        int start = position;
        int startLine = lineAt(start);
        try (JsonParser parser = MAPPER.createParser(text, start, readableEnd(start) - start)) {
            try {
                JsonNode document = parser.nextToken() == JsonToken.VALUE_NULL ? MAPPER.nullNode() : tree(parser);
                position = start + Math.max(1, (int) parser.currentLocation().getCharOffset());
                boolean alone = first && !skipSeparators();
                accept(document, inArray ? "Element " + element + ": " : alone ? "" : "Line " + startLine + ": ");
            } catch (JsonProcessingException e) {
                int failedAt = start + (int) parser.currentLocation().getCharOffset();
                int resumeAt = nextDocument(start, failedAt);
                // A line that was cut short is only noticed on a later one.
                boolean cutShort = resumeAt < Math.min(failedAt + 1, text.length);
                int failedLine = cutShort
                        ? startLine
                        : startLine + parser.currentLocation().getLineNr() - 1;
                report("Broken JSON at line " + failedLine + ": "
                        + (cutShort && !(e instanceof StreamConstraintsException)
                                ? "the document is not complete"
                                : reason(e)));
                position = resumeAt;
                // A log line such as "[INFO] starting" opened no array.
                inArray &= element > 1 || text[start] == '{';
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static JsonNode tree(JsonParser parser) throws IOException {
        try {
            return MAPPER.readTree(parser);
        } catch (NumberFormatException e) {
            throw new JsonParseException(parser, OUT_OF_RANGE, e);
        }
    }

    /** Jackson wants a space after a number that it reads alone, but in an array a comma follows. */
    private int readableEnd(int start) {
        if (!inArray || "-0123456789".indexOf(text[start]) < 0) {
            return text.length;
        }
        int end = start;
        while (end < text.length && ",]\n".indexOf(text[end]) < 0) {
            end++;
        }
        return end;
    }

    private void accept(JsonNode document, String where) {
        try {
            if (!document.isNull()) {
                documents.accept(document);
            }
        } catch (BadInputException e) {
            report(where + e.getMessage());
        }
    }

    /** The next line that opens an object and is indented no deeper than the broken document. */
    private int nextDocument(int start, int failedAt) {
        int lineStart = start;
        while (lineStart > 0 && (text[lineStart - 1] == ' ' || text[lineStart - 1] == '\t')) {
            lineStart--;
        }
        // Going back over what was read could otherwise take quadratic time.
        readInVain += failedAt - start;
        for (int at = readInVain > 8L * text.length ? failedAt : start; at < text.length; at++) {
            if (text[at] == '\n' || text[at] == '\r') {
                int next = at + 1;
                while (next < text.length && (text[next] == ' ' || text[next] == '\t')) {
                    next++;
                }
                if (next < text.length && text[next] == '{' && next - at - 1 <= start - lineStart) {
                    return next;
                }
            }
        }
        return text.length;
    }

    /** Joined files leave byte-order marks between documents, and DOS an end-of-file mark after them. */
    private boolean skipSeparators() {
        while (position < text.length) {
            if (Character.isWhitespace(text[position]) || ",\uFEFF\u001a".indexOf(text[position]) >= 0) {
                position++;
            } else if (!skipComment()) {
                return true;
            }
        }
        return false;
    }

    /** Saved files may start with a licence. One that never ends is left to be reported. */
    private boolean skipComment() {
        if (position + 1 >= text.length || text[position] != '/' || documentSeen) {
            return false;
        }
        for (int at = position + 2; at < text.length; at++) {
            boolean ends = text[position + 1] == '*'
                    ? text[at] == '/' && text[at - 1] == '*'
                    : text[position + 1] == '/' && text[at] == '\n';
            if (ends) {
                position = at + 1;
                return true;
            }
        }
        return false;
    }

    private int lineAt(int offset) {
        for (; countedTo < offset; countedTo++) {
            boolean loneReturn =
                    text[countedTo] == '\r' && (countedTo + 1 == text.length || text[countedTo + 1] != '\n');
            if (text[countedTo] == '\n' || loneReturn) {
                line++;
            }
        }
        return line;
    }

    private void report(String problem) {
        problemCount++;
        problems.accept(problem);
    }

    private static String reason(JsonProcessingException e) {
        if (e instanceof JsonEOFException) {
            return "the text ends before the document does";
        }
        // The rest is advice on configuring Jackson.
        return e.getOriginalMessage()
                .replaceAll(", from `[^`]*`", "")
                .replaceAll("(?s)( \\((for \\w+ starting|start marker|not recognized as one)|: enable `).*", "");
    }
}
