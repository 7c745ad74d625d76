package dev.pipewright.orchestrator.backup;

import dev.pipewright.integrations.data.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/** A database's rows, in and out. It goes by PostgreSQL's catalogue, so it fits the schema of every release. */
record Contents(Handle handle) {
    private static final String OURS = "(select oid from pg_namespace where nspname = current_schema())";

    /** Without Flyway's own. */
    List<String> tables() {
        return texts("select relname from pg_class where relnamespace = " + OURS
                + " and relkind = 'r' and relname <> 'flyway_schema_history' order by 1");
    }

    Map<Integer, Integer> migrations() {
        if (texts("select 'found' where to_regclass('flyway_schema_history') is not null")
                .isEmpty()) {
            return Map.of();
        }
        return handle.select(
                        "select version::integer, checksum from flyway_schema_history where success and version is not null")
                .map((row, context) -> Map.entry(row.getInt(1), row.getInt(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    Map<String, Long> sequences() {
        return handle.select(
                        "select sequencename, last_value from pg_sequences where schemaname = current_schema() and last_value is not null")
                .map((row, context) -> Map.entry(row.getString(1), row.getLong(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    boolean hasRows(String table) {
        return handle.select("select exists (select from " + Sql.identifier(table) + ")")
                .mapTo(Boolean.class)
                .one();
    }

    Manifest.Table copyOut(String table, OutputStream out) throws IOException, SQLException {
        List<String> columns = texts(
                "select attname from pg_attribute where attrelid = quote_ident(?)::regclass and attnum > 0 and not attisdropped and attgenerated = '' order by attnum",
                table);
        return new Manifest.Table(
                table, columns, copier().copyOut("copy " + target(table, columns) + " to stdout", out));
    }

    /** Gives the number of rows. They come in as they were: no trigger sees them. */
    long copyIn(Manifest.Table table, InputStream in) throws IOException, SQLException {
        handle.execute("alter table " + Sql.identifier(table.name()) + " disable trigger user");
        long rows = copier().copyIn("copy " + target(table.name(), table.columns()) + " from stdin", in);
        handle.execute("alter table " + Sql.identifier(table.name()) + " enable trigger user");
        return rows;
    }

    /** Lets tables be filled in any order. Gives the statements that put the keys back, and so check them. */
    List<String> dropForeignKeys() {
        String keys = " from pg_constraint where contype = 'f' and connamespace = " + OURS;
        List<String> adding = texts(
                "select format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))"
                        + keys);
        texts("select format('alter table %s drop constraint %I', conrelid::regclass, conname)" + keys)
                .forEach(handle::execute);
        return adding;
    }

    void setSequence(String name, long last) {
        texts("select setval(to_regclass(quote_ident(?)), ?)::text", name, last);
    }

    private static String target(String table, List<String> columns) {
        return Sql.identifier(table)
                + columns.stream().map(Sql::identifier).collect(Collectors.joining(", ", " (", ")"));
    }

    private CopyManager copier() throws SQLException {
        return handle.getConnection().unwrap(PGConnection.class).getCopyAPI();
    }

    private List<String> texts(String query, Object... arguments) {
        return handle.select(query, arguments).mapTo(String.class).list();
    }
}
