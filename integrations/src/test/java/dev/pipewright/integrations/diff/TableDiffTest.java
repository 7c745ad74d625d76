package dev.pipewright.integrations.diff;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Duck;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableDiffTest {
    private static final DiffOptions EXACT = DiffOptions.EXACT;
    private static final List<List<String>> AWKWARD_VALUES = List.of(
            List.of("0", "1", "-1", "null::int"),
            List.of(
                    "'nan'::double",
                    "-('nan'::double)",
                    "0.0::double",
                    "-(0.0::double)",
                    "'inf'::double",
                    "null::double"),
            List.of("''", "'NULL'", "'a'", "'A'", "'a '", "'a longer piece of text'", "null::varchar"),
            List.of("[]::int[]", "[null]::int[]", "[1, 2]", "[2, 1]", "null::int[]"),
            List.of("{a: 1, b: 2}", "{a: 2, b: 1}", "{a: null::int, b: null::int}", "null::struct(a int, b int)"),
            List.of("1::hugeint", "18446744073709551616::hugeint", "null::hugeint"),
            List.of("interval 1 month", "interval 30 day", "interval 1 day"),
            List.of("map {1: 2}", "map {2: 1}", "null::map(int, int)"));

    private static Duck duck;

    @BeforeAll
    static void open(@TempDir Path scratch) {
        duck = Duck.inMemory(scratch);
    }

    @AfterAll
    static void close() {
        duck.close();
    }

    @Test
    void agreesWithExceptAllOnRandomTables() {
        Random random = new Random(7);
        for (int round = 0; round < 40; round++) {
            List<List<String>> columns =
                    Stream.generate(() -> pick(random, AWKWARD_VALUES)).limit(2).toList();
            Supplier<String> row =
                    () -> columns.stream().map(pool -> pick(random, pool)).collect(joining(", ", "(", ")"));
            List<String> rows = new ArrayList<>(Stream.generate(row).limit(10).toList());
            int copies = round % 4 == 0 ? Suspects.SMALL_TABLE_ROWS / 9 : 1;
            String table = "(select a, b from (values %s) t(a, b), range(" + copies + "))";
            String left = table.formatted(String.join(", ", rows));
            random.ints(random.nextInt(3), 0, rows.size()).boxed().toList().forEach(at -> rows.set(at, row.get()));
            Collections.shuffle(rows, random);
            String right = table.formatted(String.join(", ", rows));

            Difference found =
                    TableDiff.compare(duck, left, right, random.nextBoolean() ? EXACT : EXACT.withKey(List.of("a")));

            assertThat(List.of(found.onlyLeft(), found.onlyRight()))
                    .as("%s against %s", left, right)
                    .containsExactly(exceptAll(left, right), exceptAll(right, left));
        }
    }

    @Test
    void rowsInTheSamePlaceAreEqualOnlyIfExceptAllSaysSo() {
        for (List<String> pool : AWKWARD_VALUES) {
            for (int at = 0; at < pool.size(); at++) {
                for (String other : pool.subList(at, pool.size())) {
                    String left = "(select %s as x)".formatted(pool.get(at));
                    String right = "(select %s as x)".formatted(other);
                    assertThat(TableDiff.sameRows(duck, left, right))
                            .as("%s against %s", left, right)
                            .isEqualTo(exceptAll(left, right) == 0);
                }
            }
        }
        assertThat(compare("x", "(1), (null)", "(1)", EXACT).onlyLeft()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1 | 1::bigint | true
            1 | 1.0 | true
            1 | 1.4 | false
            0.1::double | 0.10 | true
            1e-7::double | 0.0000001 | true
            -(0.0::double) | 0 | true
            9007199254740993 | 9007199254740992::double | false
            1152921504606846976 | 1152921504606846976::double | true
            1152921504606847000 | 1152921504606846976::double | false
            100::hugeint | 100.0::decimal(38,30) | true
            -1 | 18446744073709551615::ubigint | false
            0.1::float | 0.1::double | false
            '007' | 7 | false
            '-1.50e3' | -1500 | true
            '.5' | 0.5 | true
            'NaN' | 'nan'::double | true
            'x' | null::int | false
            'TRUE' | true | true
            date '2024-01-02' | timestamp '2024-01-02 00:00:00' | true
            date '2024-01-02' | timestamp '2024-01-02 00:00:01' | false
            '2024-01-02 00:00:00.000000001'::timestamp_ns | timestamp '2024-01-02' | false
            '2024-01-02T03:00+02:00' | timestamptz '2024-01-02 01:00:00Z' | true
            '2024-01-02T03:00:10.500' | timestamp '2024-01-02 03:00:10.5' | true
            '2024-01-02 03:00:10.0000001' | timestamp '2024-01-02 03:00:10' | false
            [[1, 2]] | [[1.0::double, 2.0]] | true
            {a: 1, "b c": [2]} | {"b c": [2.0], a: 1::bigint} | true
            {a: null::int} | null::struct(a bigint) | false
            map {1: 2} | map {1::bigint: 2.5} | false
            map {1: 2} | map {1::bigint: 2.0} | true
            """)
    void comparesDifferentTypesByValue(String left, String right, boolean same) {
        Difference found = compare("x", "(" + left + ")", "(" + right + ")", EXACT);

        assertThat(found.sameRows()).isEqualTo(same);
        assertThat(found.schemaDifferences()).singleElement().asString().startsWith("Column x is ");
    }

    @Test
    void ignoresCollations() {
        duck.execute("create table folded (x varchar collate nocase); insert into folded values ('a')");

        assertThat(TableDiff.compare(duck, "folded", "(select 'A' as x)", EXACT).sameRows())
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"[%s]", "{'k': %s}", "{'a b': [{'k': %s}]}", "map {1: %s}", "array_value(%s)"})
    void ignoresCollationsOfNestedText(String nested) {
        String folded = "(select " + nested.formatted("'a' collate nocase") + " as x)";
        String plain = "(select " + nested + " as x)";

        assertThat(TableDiff.compare(duck, folded, plain.formatted("'A'"), EXACT)
                        .sameRows())
                .isFalse();
        assertThat(TableDiff.compare(duck, plain.formatted("'a'"), folded, EXACT)
                        .sameRows())
                .isTrue();
    }

    @Test
    void matchesColumnsByNameAndListsTheRest() {
        Difference found = TableDiff.compare(
                duck,
                "(select 1 as side, 2 as \"100%s\", 3 as gone, 4 as loaded)",
                "(select 2 as \"100%S\", 1 as SIDE, 5 as added)",
                EXACT.ignoring(List.of("LOADED")));

        assertThat(found.sameRows()).isTrue();
        assertThat(found.schemaDifferences())
                .containsExactly("Column gone is only on the left.", "Column added is only on the right.");
    }

    @Test
    void tablesWithNoCommonColumnShareNoRow() {
        assertThat(TableDiff.compare(duck, "(select 1 as a)", "(select 1 as b)", EXACT)
                        .onlyLeft())
                .isEqualTo(1);
    }

    @Test
    void pairsRowsByDuplicateAndNullKeys() {
        Difference found = compare(
                "id, x, y",
                "(1, 'a', 1), (1, 'b', 1), (null, 'c', 1), (2, 'd', 1)",
                "(1, 'b', 1), (1, 'z', 1), (null, 'c', 2), (3, 'd', 1)",
                EXACT.withKey(List.of("ID")));

        assertThat(found.differingColumns()).isEqualTo(Map.of("x", 1L, "y", 1L));
        assertThat(found.samples())
                .containsExactly(
                        "changed id=1: x=\"a\" -> \"z\"", "changed id=NULL: y=1 -> 2",
                        "only left: id=2, x=\"d\", y=1", "only right: id=3, x=\"d\", y=1");
    }

    @Test
    void withoutAKeyNamesColumnsWhoseValuesDiffer() {
        assertThat(compare("a, b, c", "(1, 1, 1), (2, 2, 2)", "(1, 2, 1), (2, 1, 9)", EXACT)
                        .differingColumns())
                .isEqualTo(Map.of("c", 1L));
    }

    @Test
    void floatNoiseIsNotADifference() {
        DiffOptions noise = EXACT.withFloatNoise();
        String left = "(1.0000000005e0, 5e0), (1.0000000004999e0, 7e0), (null, 'nan'::double)";

        assertThat(compare(
                                "x, y",
                                left,
                                "(1.0000000004999e0, 5e0), (1.0000000005e0, 7e0), (null, 'nan'::double)",
                                noise)
                        .sameRows())
                .isTrue();
        assertThat(compare("x, y", "(1e0, 1e0)", "(1.00000001e0, 1.0000000001e0)", noise)
                        .differingColumns())
                .containsOnlyKeys("x");
        assertThat(compare("x", "(0e0)", "(null::double)", noise).sameRows()).isFalse();
        assertThat(compare("x", "(10000000000)", "(10000000001)", noise).sameRows())
                .isFalse();
    }

    @Test
    void toleranceIncludesItsBoundAndFindsTheBestPairing() {
        DiffOptions options = EXACT.withTolerance("x", 0.1);

        assertThat(compare("x", "(1.0e0), (1.1e0)", "(1.1e0), (1.2e0)", options).sameRows())
                .isTrue();
        assertThat(compare("x", "(1.0), (5.0)", "(1.11), (5.1)", options).onlyLeft())
                .isEqualTo(1);
        assertThat(compare("k, x, y", "(1, 1.0e0, 1)", "(1, 1.1e0, 2)", options.withKey(List.of("k")))
                        .differingColumns())
                .containsOnlyKeys("y");
    }

    @Test
    void toleranceOnSeveralColumnsAgreesWithTryingEveryPairing() {
        Random random = new Random(11);
        for (int round = 0; round < 15; round++) {
            List<Point> left = points(random);
            List<Point> right = points(random);

            Difference found = compare(
                    "x, y",
                    values(left),
                    values(right),
                    EXACT.withTolerance("x", 1).withTolerance("y", 1));

            assertThat(found.onlyLeft())
                    .as("%s against %s", left, right)
                    .isEqualTo(left.size() - mostPairs(left, right));
        }
    }

    @Test
    void refusesAKeyThatIsNotInBothTables() {
        assertThatThrownBy(() -> compare("x", "(1)", "(1)", EXACT.withKey(List.of("id"))))
                .isInstanceOf(BadInputException.class)
                .hasMessage("The key column id is not in both tables, which share: x.");
    }

    private record Point(int x, int y) {}

    private static List<Point> points(Random random) {
        return Stream.generate(() -> new Point(random.nextInt(4), random.nextInt(4)))
                .limit(6)
                .toList();
    }

    private static String values(List<Point> points) {
        return points.stream()
                .map(point -> "(" + point.x() + ", " + point.y() + ")")
                .collect(joining(", "));
    }

    private static int mostPairs(List<Point> left, List<Point> right) {
        if (left.isEmpty()) {
            return 0;
        }
        List<Point> rest = left.subList(1, left.size());
        int most = mostPairs(rest, right);
        for (Point partner : right) {
            if (Math.abs(partner.x() - left.get(0).x()) <= 1
                    && Math.abs(partner.y() - left.get(0).y()) <= 1) {
                List<Point> others = new ArrayList<>(right);
                others.remove(partner);
                most = Math.max(most, 1 + mostPairs(rest, others));
            }
        }
        return most;
    }

    private static Difference compare(String columns, String left, String right, DiffOptions options) {
        String table = "(values %s) t(%s)";
        return TableDiff.compare(duck, table.formatted(left, columns), table.formatted(right, columns), options);
    }

    private static long exceptAll(String one, String other) {
        return duck.number("select count(*) from (%s except all %s)".formatted(one, other));
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
