package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventsTest {
    private static final String DATA = json("{'node':'café','run':7,'error':'boom','extra':[NaN]}");
    private static final Signal FAILED = new Signal.PipelineFailed("café", "7", "boom");

    @Test
    void readsEveryNativeType() {
        assertThat(signal("pipeline.failed", DATA)).isEqualTo(FAILED);
        assertThat(signal("pipeline.succeeded", "{'node':'a'}")).isEqualTo(new Signal.PipelineSucceeded("a", null));
        assertThat(signal("quality.alerted", "{'node':'a','check':'unique','column':'id','message':'2 rows'}"))
                .isEqualTo(new Signal.QualityAlerted("a", "unique", "id", "2 rows"));
        assertThat(signal("data.arrived", "{'dataset':'a'}")).isEqualTo(new Signal.DataArrived("a"));
        assertThat(signal("investigation.requested", "{'node':'a'}"))
                .isEqualTo(new Signal.InvestigationRequested("a", ""));
        assertThat(signal("schema.changed", "{'dataset':'a','before':['x'],'after':[{'name':'y','type':'int'}]}"))
                .isEqualTo(new Signal.SchemaChanged(
                        "a", null, List.of(new Signal.Field("x", null)), List.of(new Signal.Field("y", "int"))));
    }

    @Test
    void readsBinaryModeAndBase64Data() {
        Map<String, String> http = Map.of(
                "CE-SpecVersion", "1.0", "Ce-Id", "1", "ce-source", "a%20b+c", "ce-type", "pipewright.pipeline.failed");
        Map<String, String> kafka = Map.of(
                "ce_specversion", "1.0", "ce_id", "1", "ce_source", "a b+c", "ce_type", "pipewright.pipeline.failed");
        for (Map<String, String> headers : List.of(http, kafka)) {
            assertThat(Events.decode(DATA.getBytes(UTF_8), headers))
                    .containsExactly(new Event("a b+c", "1", List.of(FAILED)));
        }
        String base64 = '"' + Base64.getEncoder().encodeToString(DATA.getBytes(UTF_8)) + '"';
        assertThat(decode(event("1", "pipeline.failed", base64).replace("\"data\"", "\"data_base64\"")))
                .containsExactly(expected("1"));
    }

    @Test
    void foreignEventsAndTombstonesGiveNoSignals() {
        Map<String, String> foreign = Map.of("ce_specversion", "1.0", "ce_id", "1", "ce_source", "s", "ce_type", "x");
        assertThat(Events.decode(new byte[] {0, 1, 2}, foreign)).containsExactly(new Event("s", "1", List.of()));
        assertThat(decode(json("{'specversion':'1.0','id':'1','source':'s','type':'x'}")))
                .containsExactly(new Event("s", "1", List.of()));
        assertThat(Events.decode(null, Map.of())).isEmpty();
        assertThat(List.of("", " \r\n", "\uFEFF", "[]", "null"))
                .allMatch(text -> decode(text).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "X-UTF-32LE-BOM", "windows-1252"})
    void readsEveryLayoutInEveryEncoding(String charset) throws IOException {
        for (String layout : List.of("%s\r\n\r\n%s\r\n", "[%s,%s]", "%s%s", "[\n %s,\n %s\n]\n", "[%s]\n[%s]")) {
            byte[] bytes = layout.formatted(failed("1"), failed("2")).getBytes(Charset.forName(charset));
            assertThat(Events.decode(bytes, Map.of())).containsExactly(expected("1"), expected("2"));
            assertThat(Events.decode(gzip(bytes), Map.of())).containsExactly(expected("1"), expected("2"));
        }
    }

    @Test
    void skipsMarksAndSchemaRegistryFraming() {
        assertThat(decode("\uFEFF" + failed("1") + "\n\uFEFF" + failed("2"))).hasSize(2);
        assertThat(decode("\0\0\0\0\7" + failed("1"))).containsExactly(expected("1"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            pipeline.exploded | {}                                      | Unknown event type pipewright.pipeline.exploded
            pipeline.failed   | {'error':'x','node':' '}                | lacks the required field "node"
            pipeline.failed   | {'node':['a']}                          | "node", which must be text
            pipeline.failed   | null                                    | lacks the required field "data"
            pipeline.failed   | 3                                       | must be a JSON object
            quality.alerted   | {'node':'a'}                            | lacks the required field "check"
            schema.changed    | {'dataset':'a','after':['x']}           | needs "ddl", or both "before" and "after"
            schema.changed    | {'dataset':'a','before':[1],'after':[]} | A column in "before"
            """)
    void namesWhatIsWrongWithANativeEvent(String type, String data, String cause) {
        assertRefused(event("1", type, data).getBytes(UTF_8), cause);
    }

    @Test
    void namesWhatIsWrongWithAPayload() throws IOException {
        assertRefused("{\n \"a\": 1,\n \"b\": oops\n}".getBytes(UTF_8), "Broken JSON at line 3");
        assertRefused(("[" + failed("1")).getBytes(UTF_8), "ends before the array does");
        assertRefused("{\"hello\": 1}".getBytes(UTF_8), "but found an object with hello");
        assertRefused(failed("").getBytes(UTF_8), "lacks the required field \"id\"");
        assertRefused(new byte[] {0, 0, 0, 0, 9, 2, 4}, "binary, perhaps Avro");
        assertRefused(Arrays.copyOf(gzip(DATA.getBytes(UTF_8)), 20), "gzip payload is damaged");
        assertRefused("{\"a\": 1e99999999999}".getBytes(UTF_8), "a number is out of range");
        assertRefused("[".repeat(100_000).getBytes(UTF_8), "nesting depth");
        byte[] large = new byte[Events.MAX_BYTES + 1];
        assertRefused(large, "payload is larger than the limit of 64 MiB");
        assertRefused(gzip(large), "decompressed payload is larger");
    }

    @Test
    void aLineCutAnywhereLosesOnlyItself() {
        String line = failed("2");
        for (int length = 1; length < line.length(); length++) {
            Events.Decoded decoded = decodeEach(failed("1") + "\n" + line.substring(0, length) + "\n" + failed("3"));
            assertThat(decoded.events()).containsExactly(expected("1"), expected("3"));
            assertThat(decoded.problems()).singleElement().asString().startsWith("Broken JSON at line 2:");
        }
    }

    @Test
    void aBadElementLosesOnlyItself() {
        Events.Decoded decoded = decodeEach("[" + failed("1") + ",{},42," + failed("4") + "]");
        assertThat(decoded.events()).containsExactly(expected("1"), expected("4"));
        assertThat(decoded.problems())
                .map(problem -> problem.substring(0, 10))
                .containsExactly("Element 2:", "Element 3:");
    }

    @Test
    void logLinesAmongEventsLoseNothing() {
        Events.Decoded decoded = decodeEach("[INFO] starting\n" + failed("1") + "\n{}\n" + failed("2"));
        assertThat(decoded.events()).containsExactly(expected("1"), expected("2"));
        assertThat(decoded.problems()).hasSize(2).last().asString().startsWith("Line 3:");
    }

    @Test
    void stopsAfterTooManyProblems() {
        assertThat(decodeEach("{}\n".repeat(5_000)).problems())
                .hasSize(Documents.MAX_PROBLEMS + 1)
                .endsWith("Stopped at line 1001 after 1000 problems");
    }

    @Test
    void textIsRedactedAndStorable() {
        String error = "head\\u0000\\ud800 db://u:hunter2@h " + "é😀".repeat(100_000) + " tail";
        Signal.PipelineFailed failed = (Signal.PipelineFailed)
                signal("pipeline.failed", "{'node':'" + "é".repeat(5_000) + "','error':'" + error + "'}");
        assertThat(failed.error())
                .startsWith("head db://u:[redacted]@h")
                .endsWith(" tail")
                .doesNotContain("\uFFFD");
        assertThat(failed.error().getBytes(UTF_8)).hasSizeLessThanOrEqualTo(64 * 1024);
        assertThat(failed.node().getBytes(UTF_8)).hasSizeLessThanOrEqualTo(1024);
        assertThat(decode(failed("x".repeat(2_000) + "a"))).isNotEqualTo(decode(failed("x".repeat(2_000) + "b")));
    }

    @Test
    void ddlAndNamesAreRedactedToo() {
        Signal.SchemaChanged changed = (Signal.SchemaChanged) signal(
                "schema.changed",
                "{'dataset':'db://u:hunter2@h/orders','ddl':'alter user etl password \\u0027hunter2\\u0027'}");

        assertThat(changed.dataset()).isEqualTo("db://u:[redacted]@h/orders");
        assertThat(changed.ddl()).isEqualTo("alter user etl password '[redacted]'");
    }

    private static void assertRefused(byte[] payload, String cause) {
        assertThatThrownBy(() -> Events.decode(payload, Map.of()))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    private static Signal signal(String type, String data) {
        return decode(event("1", type, data)).get(0).signals().get(0);
    }

    private static List<Event> decode(String text) {
        return Events.decode(text.getBytes(UTF_8), Map.of());
    }

    private static Events.Decoded decodeEach(String text) {
        return Events.decodeEach(text.getBytes(UTF_8), Map.of());
    }

    private static Event expected(String id) {
        return new Event("s", id, List.of(FAILED));
    }

    private static String failed(String id) {
        return event(id, "pipeline.failed", DATA);
    }

    private static String event(String id, String type, String data) {
        return json("{'specversion':'1.0','id':'%s','source':'s','type':'pipewright.%s','data':%s}"
                .formatted(id, type, data));
    }

    private static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream();
        try (OutputStream stream = new GZIPOutputStream(compressed)) {
            stream.write(bytes);
        }
        return compressed.toByteArray();
    }
}
