package dev.pipewright.orchestrator.doctor;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.integrations.postgres.PostgresTables;
import dev.pipewright.orchestrator.service.Setting;
import java.nio.file.Path;
import java.util.Map;

/** The service's own database. An outside one is only read, and the embedded one is tried on a copy of its own. */
final class DatabaseCheck {
    private static final String SUBJECT = "PostgreSQL";
    private static final String STATE = """
            select case
                when pg_is_in_recovery() or current_setting('default_transaction_read_only')::boolean then 'read-only'
                when current_schema() is null or not has_schema_privilege(current_schema(), 'create') then 'denied'
                when to_regclass('flyway_schema_history') is not null and to_regclass('incidents') is not null then 'ours'
                when exists (select from pg_tables where schemaname = current_schema()) then 'taken'
                else 'empty' end""";

    private DatabaseCheck() {}

    static Checkup of(Map<String, String> environment, Path scratch) {
        return Setting.PIPEWRIGHT_DATABASE_URL
                .in(environment)
                .map(PostgresAddress::parse)
                .map(DatabaseCheck::outside)
                .orElseGet(() -> embedded(scratch));
    }

    private static Checkup embedded(Path scratch) {
        EmbeddedPostgres.startDisposable(scratch.resolve("postgres")).close();
        return Checkup.ok(SUBJECT, "The embedded server starts on this machine.");
    }

    private static Checkup outside(PostgresAddress address) {
        try (PostgresTables server = PostgresTables.open(address)) {
            return switch (server.texts(STATE).get(0)) {
                case "read-only" ->
                    Checkup.failed(
                            SUBJECT, address + " is read-only.", "Name the primary server in PIPEWRIGHT_DATABASE_URL.");
                case "denied" ->
                    Checkup.failed(
                            SUBJECT,
                            "This user may not create tables in " + address + ".",
                            "Grant it CREATE on the schema, or make it the database's owner.");
                case "taken" ->
                    Checkup.failed(
                            SUBJECT,
                            address + " holds another program's tables.",
                            "Give Pipewright an empty database of its own.");
                case "ours" ->
                    Checkup.ok(SUBJECT, address + " holds Pipewright's tables, and this user may add to them.");
                default -> Checkup.ok(SUBJECT, address + " is empty, and this user may create tables.");
            };
        }
    }
}
