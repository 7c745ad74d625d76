package dev.pipewright.agents.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The catalogue's SQL rules and the search together, where nobody says which alternative is right. Each model-written pair of
 * lines is a faulty script and a query for the legacy output.
 */
@Tag("long")
class ConvertedSqlTest {
    @TempDir
    static Path folder;

    private static Shop shop;

    @BeforeAll
    static void open() {
        shop = new Shop(folder)
                .input("customers", """
                        select i::integer as customer_id, ['Ada', 'Bo', null, 'Di'][i % 4 + 1] as first_name, ['J', null][i % 2 + 1] as middle_name,
                            ['Wen', null, 'Ruiz'][i % 3 + 1] as last_name, ['DE', 'ES', 'XX', null, 'FR'][i % 5 + 1] as country
                        from range(1, 15) t(i)""")
                .input(
                        "countries",
                        "from (values ('DE', 'Germany'), ('ES', 'Spain'), ('FR', 'France'), (null, 'Unknown')) t(code, name)")
                .input("prices", """
                        select (i % 5)::integer as product, (i * 37 % 23)::integer as price, date '2024-01-01' + (i * 53 % 200)::integer as changed, (i * 7 % 17)::integer as line
                        from range(1, 16) t(i)""")
                .input("orders", """
                        select *, strftime(placed, '%m/%d/%Y') as us_date from (
                            select i::integer as order_id, nullif(i * 7 % 11 * 2, 0)::integer as customer_id, (i % 7)::integer as product, (i % 6)::integer as qty,
                                ((i * 131 % 400 - 40) * 0.05)::double as amount, ['web', 'shop', null][i % 3 + 1] as channel, ['gift', '', null, ' ', 'rush'][i % 5 + 1] as note,
                                timestamp '2024-01-03 00:07:11' + i * interval '101 hours 13 minutes' as placed
                            from range(1, 61) t(i))""");
    }

    /** Every fifth; all of them under {@code bin/benchmark catalogue}. */
    static Stream<Arguments> scripts() throws IOException {
        try (InputStream in = ConvertedSqlTest.class.getResourceAsStream("converted.txt")) {
            String[] pairs = new String(in.readAllBytes(), UTF_8).split("\n\n", -1);
            return IntStream.range(0, pairs.length)
                    .filter(at -> at % 5 == 0 || Boolean.getBoolean("pipewright.all-cases"))
                    .mapToObj(at -> Arguments.of(pairs[at].lines().toArray()));
        }
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void isFixedWithoutAModel(String converted, String legacy) {
        Validation validation = shop.script(converted).expecting(legacy).validate();

        assertThat(validation.status()).as("%s", validation.summary()).isEqualTo(Status.FIXED);
    }
}
