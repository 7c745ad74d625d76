package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The scratch copy's DuckDB files, attached to one of our own databases while dbt is not running. */
final class DuckFiles implements AutoCloseable {
    /** The oldest format that holds the usual types, for a dbt whose DuckDB is older than ours. */
    private static final String NEW_FILE_FORMAT = "v1.4.0";

    private final Duck duck;
    private final String home;
    private final List<DuckTarget.Database> databases;
    private final Deadline deadline;

    DuckFiles(Duck duck, DuckTarget target, DataFiles files, Deadline deadline) {
        this.duck = duck;
        this.home = Sql.identifier(duck.texts("select current_database()").get(0));
        this.databases = target.databases();
        this.deadline = deadline;
        for (DuckTarget.Database database : databases) {
            Path file = files.scratch(database.path());
            Folders.create(requireNonNull(file.getParent()));
            String options = Files.exists(file) ? "" : " (storage_version '" + NEW_FILE_FORMAT + "')";
            try {
                duck.execute("attach %s as %s%s"
                        .formatted(Sql.literal(file.toString()), Sql.identifier(database.name()), options));
            } catch (QueryException e) {
                throw new OutsideFailureException(
                        "Cannot open a copy of " + database.path() + ": " + e.getMessage(), e);
            }
        }
        target.settings().forEach((name, value) -> attempt("set " + name + " = " + Sql.literal(value)));
        useMain();
    }

    private void useMain() {
        duck.execute("use " + Sql.identifier(databases.get(0).name()));
    }

    Duck duck() {
        return duck;
    }

    /** The tables and views beside this one. */
    List<String> tablesBeside(Relation relation) {
        return duck.texts("select table_name " + inSchemaOf(relation) + " order by 1");
    }

    boolean has(Relation relation) {
        return !kindOf(relation).isEmpty();
    }

    private List<String> kindOf(Relation relation) {
        return duck.texts("select if(table_type = 'VIEW', 'view', 'table') %s and lower(table_name) = lower(%s)"
                .formatted(inSchemaOf(relation), Sql.literal(relation.identifier())));
    }

    private static String inSchemaOf(Relation relation) {
        return "from information_schema.tables where lower(table_catalog) = lower(%s) and lower(table_schema) = lower(%s)"
                .formatted(Sql.literal(relation.database()), Sql.literal(relation.schema()));
    }

    /** A table can go only after those whose foreign keys point to it. */
    void drop(List<Relation> relations) {
        List<Relation> left = new ArrayList<>(relations);
        boolean progress = true;
        while (progress) {
            progress = left.removeIf(relation -> kindOf(relation).stream()
                    .allMatch(kind ->
                            attempt("drop " + kind + " " + relation.quoted()).isEmpty()));
        }
        if (!left.isEmpty()) {
            throw new OutsideFailureException("Cannot clear " + left.get(0) + " from the copy of the database.");
        }
    }

    /** Does nothing for a database that the profile does not attach: there the source is missing for production too. */
    void replace(Relation relation, String from) {
        if (databases.stream().anyMatch(database -> database.name().equalsIgnoreCase(relation.database()))) {
            drop(List.of(relation));
            duck.execute("create schema if not exists " + relation.quotedSchema());
            duck.execute("create table %s as select * from %s".formatted(relation.quoted(), from));
        }
    }

    /** A relative path in a view would be looked for in our own working folder, which may be the work tree. */
    void anchorViews(DataFiles files) {
        for (List<@Nullable String> view :
                duck.rows("select database_name, schema_name, sql from duckdb_views() where not internal")) {
            String sql = requireNonNull(view.get(2));
            String anchored = files.anchored(sql);
            if (!anchored.equals(sql)) {
                duck.execute("use " + Sql.identifier(requireNonNull(view.get(0))) + "."
                        + Sql.identifier(requireNonNull(view.get(1))));
                attempt(anchored.replaceFirst("(?i)^create view", "create or replace view"));
            }
        }
        useMain();
        attempt("set file_search_path = " + Sql.literal(files.scratch(".").toString()));
    }

    /** Copies into our own database, or gives the engine's complaint. */
    Optional<String> copyOut(String from, String as) {
        return attempt("create table %s as select * from %s".formatted(own(as), from));
    }

    /** Takes the scratch folder off the values that DuckDB's {@code filename} column gave. */
    void trimFileNames(String table, List<String> prefixes) {
        for (Column column : duck.columns(own(table))) {
            for (String prefix : column.type().equals("VARCHAR") ? prefixes : List.<String>of()) {
                duck.execute("update %1$s set %2$s = substr(%2$s, length(%3$s) + 1) where starts_with(%2$s, %3$s)"
                        .formatted(own(table), Sql.identifier(column.name()), Sql.literal(prefix)));
            }
        }
    }

    private String own(String table) {
        return home + ".main." + Sql.identifier(table);
    }

    private Optional<String> attempt(String sql) {
        try {
            duck.execute(sql, deadline.secondsLeft());
            return Optional.empty();
        } catch (QueryException e) {
            return Optional.of(deadline.left().isZero() ? deadline.exceeded() : String.valueOf(e.getMessage()));
        }
    }

    @Override
    public void close() {
        duck.execute("use " + home);
        databases.forEach(database -> duck.execute("detach " + Sql.identifier(database.name())));
    }
}
