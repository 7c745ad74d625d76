package dev.pipewright.integrations.diff;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.tablefiles.CsvOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortcuts for large tables must not call different tables equal. */
class LargeTablesTest {
    private static final String ROWS =
            "select i as id, i % 7 as n, 'row ' || i as label, [i % 3] as tags from range(30000) t(i)";

    @TempDir
    Path folder;

    private Duck duck;

    @BeforeEach
    void open() {
        duck = Duck.inMemory(folder);
    }

    @AfterEach
    void close() {
        duck.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "from t",
                "from t order by hash(id)",
                "select * replace (if(id % 1000 = 0, null, n) as n) from t",
                "select * replace (if(id % 1000 = 0, (n + 1) % 4, n) as n) from t",
                "select * replace (case id % 1000 when 0 then id + 21 when 21 then id - 21 when 99 then -id else id end as id, case id % 1000 when 0 then 'row ' || (id + 21) when 21 then 'row ' || (id - 21) else label end as label) from t",
                "select * replace (if(id = 29999, [9], tags) as tags) from t",
                "select * replace (if(id % 20 = 0, 'x', label) as label) from t order by id desc",
                "from t where id % 500 <> 1 union all from t where id < 3 union all from t where id < 3",
                "select * replace (id::int as id) from t where id <> 12345",
                "from t where false"
            })
    void parquetFilesAgreeWithExceptAll(String changed) {
        duck.execute("create table t as " + ROWS + "; create table u as " + changed);
        for (String table : List.of("t", "u")) {
            duck.execute("copy %1$s to '%2$s/%1$s.parquet' (row_group_size 4096)".formatted(table, folder));
        }
        List<Long> expected = List.of(
                duck.number("select count(*) from (from t except all from u)"),
                duck.number("select count(*) from (from u except all from t)"));

        for (DiffOptions options : List.of(DiffOptions.EXACT, DiffOptions.EXACT.withKey(List.of("id")))) {
            Difference found = SavedTables.compare(
                            folder + "/t.parquet", folder + "/u.parquet", options, CsvOptions.DETECT, folder)
                    .difference();

            assertThat(List.of(found.onlyLeft(), found.onlyRight())).isEqualTo(expected);
            Difference general = TableDiff.compare(duck, "t", "u", options);
            assertThat(found.samples()).hasSameSizeAs(general.samples());
            if (!options.key().isEmpty()) {
                assertThat(found).isEqualTo(general);
            } else if (!found.differingColumns().isEmpty()) {
                assertThat(found.differingColumns()).isEqualTo(general.differingColumns());
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            (1, 2)                                | (2, 1)
            (1, 2), (3, 4)                        | (1, 4), (3, 2)
            (1, 1), (1, 1)                        | (2, 2), (2, 2)
            (1::hugeint, 0)                       | (18446744073709551616::hugeint, 0)
            ([]::int[], 0)                        | ([null]::int[], 0)
            ({p: 1, q: 2}, 0)                     | ({p: 2, q: 1}, 0)
            """)
    void seesWhatTheEnginesHashMisses(String left, String right) {
        String table = "(select a, b from (values %s) t(a, b), range(" + (Suspects.SMALL_TABLE_ROWS + 2) + "))";

        Difference found = TableDiff.compare(duck, table.formatted(left), table.formatted(right), DiffOptions.EXACT);

        assertThat(found.onlyLeft()).isEqualTo(found.leftRows());
    }

    @Test
    void textsThatCollideInTheEngineGetDistinctFingerprints() {
        String texts =
                "(select 'aaaaaaa' || chr(a::int) || 'aaaaaaa' || chr(b::int) as s from range(48, 123) t(a), range(48, 123) u(b))";

        assertThat(distinctFingerprints(texts)).isEqualTo(75 * 75);
    }

    @Test
    void nullDiffersFromTheNumberThatSharesItsHash() {
        String twins = "(values (null), (15515834664653156994::ubigint)) t(n)";

        assertThat(duck.number("select count(distinct hash(n)) from " + twins)).isEqualTo(1);
        assertThat(distinctFingerprints(twins)).isEqualTo(2);
    }

    @Test
    @Tag("long")
    void explainsATableOfHundredsOfColumns() {
        String columns =
                IntStream.range(0, 800).mapToObj(index -> "i as c" + index).collect(joining(", "));
        duck.execute("create table wide as select %s from range(2) t(i)".formatted(columns));

        assertThat(TableDiff.compare(duck, "wide", "(from wide limit 1)", DiffOptions.EXACT)
                        .differingColumns())
                .hasSize(800);
    }

    @Test
    void spillsWhenTheDifferencesDoNotFitInMemory() {
        duck.execute("set memory_limit = '100MB'; set threads = 1");
        String table = "(select i + %s as id, repeat('x', 200) || i as filler from range(300000) t(i))";

        Difference found = TableDiff.compare(duck, table.formatted(0), table.formatted(1), DiffOptions.EXACT);

        assertThat(found.onlyLeft()).isEqualTo(300_000);
    }

    private long distinctFingerprints(String relation) {
        Alignment table = Alignment.of(duck, relation, relation, DiffOptions.EXACT);
        return duck.number(
                "select count(distinct %s) from %s".formatted(Fingerprint.of(table.columns()), table.leftRows()));
    }
}
