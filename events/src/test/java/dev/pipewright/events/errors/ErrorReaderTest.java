package dev.pipewright.events.errors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Category;
import dev.pipewright.events.Json;
import dev.pipewright.events.SharedFiles;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorReaderTest {
    record Case(
            Category category,
            @Nullable String column,
            @Nullable String relation,
            String text) {
        boolean isMisread() {
            Reading reading = ErrorReader.read(text);
            return reading.category() != category
                    || (column != null && !column.equalsIgnoreCase(reading.column()))
                    || (relation != null && !relation.equalsIgnoreCase(reading.relation()));
        }
    }

    /** What DuckDB, PostgreSQL and dbt really printed; and what a model remembers of some thirty engines and libraries. */
    @ParameterizedTest
    @ValueSource(strings = {"captured.jsonl", "recalled.jsonl"})
    void readsEveryMessageOf(String file) throws IOException {
        try (InputStream messages = ErrorReaderTest.class.getResourceAsStream(file)) {
            assertThat(cases(messages.readAllBytes()))
                    .isNotEmpty()
                    .filteredOn(Case::isMisread)
                    .isEmpty();
        }
    }

    @Test
    void readsThePublicSample() throws IOException {
        assertThat(cases(SharedFiles.read("errors/cases.jsonl")))
                .isNotEmpty()
                .filteredOn(Case::isMisread)
                .isEmpty();
    }

    @Test
    @Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aShortLineOnWhichBacktrackingWouldNeverEndIsStillSearched() {
        assertThat(new LineSearch(() -> "a.*a.*a.*a.*a.*a.*a.*a.*c|(?P<last>b)").find("a".repeat(300) + "b", 0))
                .hasValueSatisfying(
                        found -> assertThat(found.group().apply("last")).isEqualTo("b"));
    }

    @Test
    void everyRuleCompilesAndNeedsSomeText() {
        assertThat(Rules.ALL)
                .allMatch(rule -> new LineSearch(rule::regex).find("", 0).isEmpty());
        assertThat(Rules.ALL).isNotEmpty().noneMatch(rule -> rule.matcher("").find());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            MISSING_COLUMN   | TIMEOUT  |        | 000904 (42000): SQL compilation error: error line 3 at position 4 invalid identifier 'J.TIMEOUT'
            MISSING_COLUMN   | net      |        | KeyError: "['net'] not in index"
            MISSING_COLUMN   | net      |        | AnalysisException: cannot resolve '`t.net`' given input columns: [id]
            MISSING_RELATION |          | jobs   | 404 Not found: Table my-project:shop.jobs was not found in location EU
            MISSING_RELATION |          | JOBS   | Object 'DB.RAW.JOBS' does not exist or not authorized.
            MISSING_RELATION |          | jobs   | line 1:15: Table awsdatacatalog.raw.jobs does not exist
            MISSING_RELATION |          |        | ORA-00942: Tabelle oder View nicht vorhanden
            AMBIGUOUS_COLUMN | id       |        | ERROR 1052 (23000): Column 'id' in field list is ambiguous
            NULL_VIOLATION   | DEADLOCK | JOBS   | ORA-01400: cannot insert NULL into ("APP"."JOBS"."DEADLOCK")
            NULL_VIOLATION   | note     | jobs   | Cannot insert the value NULL into column 'note', table 'db.dbo.jobs'; column does not allow nulls.
            BAD_VALUE        |          |        | invalid input syntax for type integer: "permission denied for table x"
            BAD_VALUE        | note     |        | (1406, "Data too long for column 'note' at row 1")
            PERMISSION       |          |        | connection to server at "db" failed: FATAL: password authentication failed for user "etl"
            PERMISSION       |          | jobs   | 403 Access Denied: Table my-project:shop.jobs: User does not have permission to query table
            TRANSIENT        |          |        | ERROR 1205 (HY000): Lock wait timeout exceeded; try restarting transaction
            RESOURCE         |          |        | Task exited with return code -9
            MISSING_COLUMN   | net      |        | ValueError: required column 'net' could not be found in the input
            MISSING_COLUMN   | netto    |        | FEHLER: Spalte »netto« existiert nicht (SQLSTATE 42703)
            DUPLICATE_KEY    |          |        | ('23505', 'llave duplicada viola restricción de unicidad')
            BAD_VALUE        |          |        | Odd argument. SQLSTATE: 2201E
            TRANSIENT        |          |        | Msg 1204, Level 13, State 1
            RESOURCE         |          |        | Code: 241. DB::Exception: (MEMORY_LIMIT_EXCEEDED)
            UNKNOWN          |          |        | ModuleNotFoundError: No module named 'x'; the file x.py is missing
            UNKNOWN          |          |        | Something odd happened in column deadlock of "timeout" under /data/forbidden/x
            """)
    void readsOtherEngines(Category category, String column, String relation, String text) {
        assertThat(ErrorReader.read(text)).isEqualTo(new Reading(category, column, relation, text));
    }

    @Test
    void ignoresRetriesSourceCodeAndColours() {
        Reading reading = ErrorReader.read("""
                [2026-01-02, 03:04:05 UTC] {pool.py:8} WARNING - Retrying after ConnectionError: Connection refused
                Traceback (most recent call last):
                  File "job.py", line 9, in run
                    execute(sql, on_error="deadlock detected")
                \033[31mpsycopg2.errors.UndefinedColumn: column o.timeout does not exist\033[0m
                LINE 1: select 'division by zero', o.timeout
                """);
        assertThat(reading)
                .isEqualTo(new Reading(
                        Category.MISSING_COLUMN,
                        "timeout",
                        null,
                        "psycopg2.errors.UndefinedColumn: column o.timeout does not exist"));
    }

    @Test
    void prefersTheDeepestCause() {
        Reading reading = ErrorReader.read("""
                java.io.IOException: Broken pipe
                \tat org.example.OutOfMemoryError.check(Writer.java:1)
                Caused by: java.io.IOException: No space left on device
                """);
        assertThat(reading.category()).isEqualTo(Category.RESOURCE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"msg\": \"Database Error\\n  column \\\"net\\\" does not exist\\n\"}",
                "Binder Error: Referenced column\r\n\"net\" not found in FROM clause!"
            })
    void readsEscapedAndWrappedMessages(String text) {
        assertThat(ErrorReader.read(text).column()).isEqualTo("net");
    }

    @Test
    void findsTheCauseInsideALongLogAndALongLine() {
        String chatter = "INFO loaded a batch\n".repeat(20_000);
        String cause = "x ".repeat(5_000) + "ERROR: relation \"jobs\" does not exist" + " y".repeat(5_000);
        Reading reading = ErrorReader.read(chatter + cause + "\n" + chatter);
        assertThat(reading.relation()).isEqualTo("jobs");
        assertThat(reading.line()).contains("relation \"jobs\" does not exist").hasSizeLessThanOrEqualTo(300);
    }

    @Test
    void anUnknownErrorStillGetsItsLine() {
        assertThat(ErrorReader.read("")).isEqualTo(new Reading(Category.UNKNOWN, null, null, ""));
        assertThat(ErrorReader.read("Starting\nRuntime Error in model a (a.sql)\n  no luck at db://u:hunter2@h\nDone")
                        .line())
                .isEqualTo("no luck at db://u:[redacted]@h");
    }

    private static List<Case> cases(byte[] jsonLines) {
        return new String(jsonLines, UTF_8)
                .lines()
                .map(line -> Json.read(line, Case.class))
                .toList();
    }
}
