package dev.pipewright.integrations.dbt;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.integrations.postgres.PostgresLoader;
import dev.pipewright.integrations.postgres.PostgresTables;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A new database on a private server, with the name, roles, types and functions of production's, and no tables. */
final class PrivateDatabase implements AutoCloseable {
    private static final String OWN = " " + """
            nspname !~ '^(pg_|information_schema$)'
            and not exists (select from pg_depend where objid = o.oid and deptype = 'e') order by o.oid""";
    private static final String ROLES =
            "select format('create role %I', rolname) from pg_roles where rolname !~ '^pg_'";
    private static final String SCHEMAS =
            "select format('create schema if not exists %I', nspname) from pg_namespace o where" + OWN;
    private static final String EXTENSIONS = """
            select format('create extension if not exists %I schema %I cascade', extname, nspname)
            from pg_extension join pg_namespace n on n.oid = extnamespace
            where extname not in ('dblink', 'postgres_fdw', 'file_fdw')""";
    private static final String TYPES = """
            select case typtype
                when 'd' then format('create domain %I.%I as %s', nspname, typname, format_type(typbasetype, typtypmod))
                else format('create type %I.%I as enum (%s)', nspname, typname,
                    (select string_agg(quote_literal(enumlabel), ', ' order by enumsortorder) from pg_enum where enumtypid = o.oid))
                end
            from pg_type o join pg_namespace n on n.oid = typnamespace where typtype in ('d', 'e') and""" + OWN;
    private static final String FUNCTIONS = """
            select pg_get_functiondef(o.oid) from pg_proc o join pg_namespace n on n.oid = pronamespace
            join pg_language l on l.oid = prolang where prokind in ('f', 'p') and lanname in ('sql', 'plpgsql') and""" + OWN;

    private final Target target;
    private final Connection connection;

    PrivateDatabase(EmbeddedPostgres server, Target production, PostgresTables original) {
        String user = production.text("", "role", "user");
        String owner = user.equals(server.user()) ? user + "_replay" : user;
        String password = UUID.randomUUID().toString();
        target = targetOn(production, server.port(), owner, password);
        asSuperuser(server, "template1", admin -> {
            original.texts(ROLES).forEach(admin::attempt);
            admin.attempt("create role " + Sql.identifier(owner));
            // No superuser: SQL under test must not reach our files or run programs.
            admin.execute("alter role %s login password %s".formatted(Sql.identifier(owner), Sql.literal(password)));
            admin.execute("alter role " + Sql.identifier(owner) + " reset all");
            admin.execute("drop database if exists " + Sql.identifier(production.database()) + " with (force)");
            admin.execute("create database %s owner %s"
                    .formatted(Sql.identifier(production.database()), Sql.identifier(owner)));
        });
        connection = address(target).connect();
        original.texts(SCHEMAS).forEach(loader()::attempt);
        asSuperuser(
                server,
                production.database(),
                admin -> original.texts(EXTENSIONS).forEach(admin::attempt));
        // What cannot be made here is missed only by a model that uses it, and that model's error says so.
        loader().execute("set check_function_bodies = off");
        Stream.of(TYPES, FUNCTIONS)
                .forEach(definitions -> original.texts(definitions).forEach(loader()::attempt));
    }

    /** Production's names, and nothing of where it is or how to sign in. */
    static Target targetOn(Target production, int port, String user, String password) {
        ObjectNode settings = production.settings().deepCopy().retain("type", "schema", "search_path", "autocommit");
        settings.put("host", "127.0.0.1").put("port", port).put("dbname", production.database());
        return new Target(
                production.name(),
                settings.put("user", user).put("password", password).put("threads", 1));
    }

    static PostgresAddress address(Target target) {
        Map<String, String> settings =
                new HashMap<>(Map.of("user", target.text("", "user"), "password", target.text("", "password", "pass")));
        for (String name : List.of("sslmode", "sslrootcert", "sslcert", "sslkey")) {
            settings.put(name, target.text("", name));
        }
        settings.put(
                "options",
                Stream.of("role", "search_path")
                        .filter(name -> !target.text("", name).isEmpty())
                        .map(name -> "-c " + name + "=" + target.text("", name).replaceAll("[\\\\ ]", "\\\\$0"))
                        .collect(joining(" ")));
        settings.values().removeIf(String::isEmpty);
        String host = target.text("localhost", "host");
        return new PostgresAddress(
                (host.contains(":") ? "[" + host + "]" : host) + ":" + target.text("5432", "port"),
                target.database(),
                settings);
    }

    private static void asSuperuser(EmbeddedPostgres server, String database, Consumer<PostgresLoader> work) {
        try (Connection admin = new PostgresAddress(
                        "127.0.0.1:" + server.port(),
                        database,
                        Map.of("user", server.user(), "password", server.password()))
                .connect()) {
            work.accept(new PostgresLoader(admin));
        } catch (SQLException | QueryException e) {
            throw new OutsideFailureException("Cannot prepare the private PostgreSQL: " + e.getMessage(), e);
        }
    }

    Target target() {
        return target;
    }

    Connection connection() {
        return connection;
    }

    PostgresLoader loader() {
        return new PostgresLoader(connection);
    }

    PostgresTables tables(Deadline deadline) {
        PostgresTables tables = PostgresTables.open(address(target));
        tables.texts("select set_config('statement_timeout', ?, true)", deadline.secondsLeft() + "s");
        return tables;
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw new OutsideFailureException("Cannot leave the private PostgreSQL: " + e.getMessage(), e);
        }
    }
}
