package dev.pipewright.integrations.profile;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.profile.ColumnProfile.ValuePattern;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProfileTest {
    @TempDir
    Path scratch;

    @Test
    void summarizesColumnsAndSurvivesJson() {
        Profile profile = profile(
                "from (values (1, '$1,234.50', [1]), (3, '$2,000.00', [1]), (null, 'Zoë', null)) t(n, shape, l)");

        assertThat(profile.rows()).isEqualTo(3);
        assertThat(profile.columns())
                .containsExactly(
                        new ColumnProfile("n", "INTEGER", 1, 2, "1", "3", List.of()),
                        new ColumnProfile(
                                "shape",
                                "VARCHAR",
                                0,
                                3,
                                null,
                                null,
                                List.of(new ValuePattern("$9,999.99", 2), new ValuePattern("Aa", 1))),
                        new ColumnProfile("l", "INTEGER[]", 1, 1, null, null, List.of()));
        assertThat(Json.read(Json.write(profile), Profile.class)).isEqualTo(profile);
    }

    @Test
    void ordinaryGrowthIsNotNews() {
        String orders = "select i as id, date '2024-01-01' + i::int as day, 'C' || i as code from range(%s) t(i)";

        assertThat(profile(orders.formatted(110)).changesSince(profile(orders.formatted(100))))
                .isEmpty();
    }

    @Test
    void namesWhatChangedWithoutQuotingText() {
        Profile before =
                profile("select i as id, i + 1 as price, i as total, 'paid' as status, 1 as old from range(10) t(i)");
        Profile after = profile("""
                select i // 2 as id, (i + 1) * 100 as price, '$5' as total, if(i < 5, null, 'PAID') as status, 1 as fresh
                from range(20) t(i)""");

        assertThat(after.changesSince(before))
                .containsExactly(
                        "Rows went from 10 to 20.",
                        "Column id was unique and now has 10 repeated values.",
                        "Column price ranged from 1 to 10 and now from 100 to 2000.",
                        "Column total changed from BIGINT to VARCHAR.",
                        "Column total was unique and now has 19 repeated values.",
                        "Column total now has values shaped like \"$9\".",
                        "Column status went from 0% to 25% null.",
                        "Column status has new values shaped like \"A\" in 75% of rows; it had \"a\".",
                        "Column old is gone.",
                        "Column fresh (INTEGER) is new.");
    }

    @Test
    @Tag("long")
    void profilesHundredsOfColumns() {
        String columns = IntStream.range(0, 800)
                .mapToObj(index -> "i + " + index + " as c" + index)
                .collect(joining(", "));

        assertThat(profile("select " + columns + " from range(2) t(i)").column("c799"))
                .contains(new ColumnProfile("c799", "BIGINT", 0, 2, "799", "800", List.of()));
    }

    @Test
    void anEmptiedTableIsOneChange() {
        assertThat(profile("select 'a' as x where false").changesSince(profile("select 'a' as x")))
                .containsExactly("Rows went from 1 to 0.");
    }

    private Profile profile(String query) {
        try (Duck duck = Duck.inMemory(scratch)) {
            return Profile.of(duck, "(" + query + ")");
        }
    }
}
