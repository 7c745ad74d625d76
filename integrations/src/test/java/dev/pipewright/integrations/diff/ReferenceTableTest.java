package dev.pipewright.integrations.diff;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.scripts.ParquetTables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReferenceTableTest {
    @TempDir
    Path folder;

    private Duck duck;
    private int files;

    @BeforeEach
    void open() {
        duck = Duck.inMemory(folder);
    }

    @AfterEach
    void close() {
        duck.close();
    }

    private Path result(String query) {
        return ParquetTables.write(duck, "(" + query + ")", folder.resolve(files++ + ".parquet"));
    }

    private ReferenceTable reference(Path file) {
        return new ReferenceTable(duck, file, "reference" + files++, folder, "id"::equals);
    }

    private ReferenceTable csv(String text) throws IOException {
        return reference(Files.writeString(folder.resolve(files++ + ".csv"), text));
    }

    private boolean same(ReferenceTable table, String query) {
        Path result = result(query);
        boolean same = table.compare(result).sameRows();
        assertThat(table.distance(result).cost() == 0).as("no distance").isEqualTo(same);
        return same;
    }

    @Test
    void aSpreadsheetsCellsMeetTypedValuesAndACodeKeepsItsZeros() throws IOException {
        ReferenceTable table = csv("\uFEFFAMOUNT;Day;ID;code\r\n1.234,50;31.01.2024;1;007\r\n0,3;01.02.2024;2;010\r\n");
        String rows =
                "from (values (1, 1234.5::double, timestamp '2024-01-31', %s), (2, 0.1::double + 0.2, timestamp '2024-02-01', %s)) t(id, amount, day, code)";

        assertThat(same(table, rows.formatted("'007'", "'010'"))).isTrue();
        assertThat(same(table, rows.formatted(7, 10))).isFalse();
    }

    @Test
    void emptyTextIsNotNullWhereTheFileTellsThemApart() throws IOException {
        String rows = "from (values (1, %s), (2, %s), (3, 'x')) t(id, note)";
        ReferenceTable telling = csv("id,note\n1,\"\"\n2,\n3,x\n");
        ReferenceTable silent = csv("id,note\n1,\n2,\n3,x\n");

        assertThat(same(telling, rows.formatted("''", "null"))).isTrue();
        assertThat(same(telling, rows.formatted("null", "null"))).isFalse();
        assertThat(same(telling, rows.formatted("''", "''"))).isFalse();
        assertThat(same(csv("\"id\",\"note\"\n\"1\",\"\"\n\"2\",\"\"\n\"3\",\"x\"\n"), rows.formatted("''", "null")))
                .isTrue();
        assertThat(same(silent, rows.formatted("''", "null"))).isTrue();
        assertThat(silent.undecided(result(rows.formatted("''", "null")))).containsExactly("note");
    }

    @Test
    void aWordIsNullOnlyWhereItStandsAmongNumbersToo() throws IOException {
        assertThat(same(
                        csv("id,size,note\n1,NULL,NULL\n2,1.50,x\n"),
                        "from (values (1, null, null), (2, 1.5, 'x')) t(id, size, note)"))
                .isTrue();
        assertThat(same(csv("id,note\n1,NULL\n2,x\n"), "from (values (1, null), (2, 'x')) t(id, note)"))
                .isFalse();
    }

    @Test
    void theDistanceTellsLostRowsFromChangedAndFromMisplacedValues() {
        ReferenceTable table = reference(result("select id as number, id, id % 3 as size from range(9) t(id)"));

        Distance misplaced = table.distance(result("select 8 - id as number, id, id % 3 as size from range(9) t(id)"));
        Distance lost = table.distance(result("select id as number, id, id % 3 as size from range(7) t(id)"));
        Distance both = table.distance(result("select id as number, id, id % 2 as size from range(7) t(id)"));

        assertThat(misplaced.differingColumns()).containsExactly("number");
        assertThat(misplaced.rowsDiffer()).isFalse();
        assertThat(lost.differingColumns()).isEmpty();
        assertThat(lost.missingRows()).isEqualTo(2);
        assertThat(both.changedSince(lost)).containsExactly("size");
        assertThat(both.cost()).isGreaterThan(lost.cost());
        assertThat(table.distance(result("select 1 as other")).differingColumns())
                .containsExactly("number", "id", "size", "other");
    }
}
