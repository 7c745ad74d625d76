package dev.pipewright.integrations.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableSetTest {
    @Test
    void aSessionLeavesNothingBehindAndTakesNothingFromAnother(@TempDir Path folder) {
        TableSet tables = TableSet.build(folder, duck -> duck.execute("create table t as select 7 as n"));
        try (Duck database = Duck.inMemory(folder)) {
            try (Duck staying = database.session()) {
                String table = staying.relation(tables, "t");
                try (Duck leaving = database.session()) {
                    leaving.execute("create temp table work as from " + leaving.relation(tables, "t"));
                    assertThatThrownBy(() -> staying.rows("from work")).isInstanceOf(QueryException.class);
                }
                assertThat(staying.number("select n from " + table)).isEqualTo(7);
            }
            try (Duck later = database.session()) {
                assertThat(later.tables()).isEmpty();
                assertThat(later.texts("select path from duckdb_databases()")).isEmpty();
            }
        }
    }

    @Test
    void aFailedExportLeavesTheDatabaseUsable(@TempDir Path folder) {
        try (Duck duck = Duck.inMemory(folder)) {
            assertThatThrownBy(() -> TableSet.export(duck, folder, Map.of("t", "select error('no such luck')")))
                    .hasMessageContaining("no such luck");
            TableSet tables = TableSet.export(duck, folder, Map.of("t", "select 7 as n"));
            assertThat(duck.number("select n from " + duck.relation(tables, "t")))
                    .isEqualTo(7);
        }
    }

    @Test
    void finishedTablesCanBeReadByTwoDatabasesAtOnce(@TempDir Path folder) {
        TableSet tables =
                TableSet.build(folder, duck -> duck.execute("create table \"Odd \"\"name\" as select 7 as n"));
        try (Duck first = Duck.inMemory(folder);
                Duck second = Duck.inMemory(folder)) {
            assertThat(first.number("select n from " + first.relation(tables, "odd \"name")))
                    .isEqualTo(7);
            assertThat(second.number("select n from " + second.relation(tables, "odd \"name")))
                    .isEqualTo(7);
        }
        assertThat(tables.columns("ODD \"NAME")).containsExactly(new Column("n", "INTEGER"));
    }
}
