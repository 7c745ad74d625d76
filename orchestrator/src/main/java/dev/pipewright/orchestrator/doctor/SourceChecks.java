package dev.pipewright.orchestrator.doctor;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.pipeline.DataFolders;
import dev.pipewright.integrations.postgres.PostgresTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.integrations.text.Words;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Whether the {@code tables} that a {@code sql} pipeline reads can be read, and cannot be written. */
record SourceChecks(String subject, Bench bench, List<String> tables) {
    private static final String TABLES =
            "select relname from pg_class c join pg_namespace n on n.oid = relnamespace where nspname = ? and relkind in ('r', 'p', 'v', 'm', 'f') and ";
    private static final String READABLE =
            TABLES + "has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')";
    private static final String WRITABLE = TABLES
            + "(has_table_privilege(c.oid, 'delete, truncate') or has_any_column_privilege(c.oid, 'insert, update')) order by 1";

    List<Checkup> all() {
        return bench.config().sources() instanceof PipelineConfig.Postgres postgres
                ? database(postgres)
                : List.of(folder(
                        ((PipelineConfig.Folder) requireNonNull(bench.config().sources())).path()));
    }

    private Checkup folder(String path) {
        Optional<Path> folder = new DataFolders(bench.project()).today(bench.code(), path);
        if (folder.isEmpty()) {
            return Checkup.failed(subject, path + " is not a folder.", "Check 'sources' in pipewright.yml.");
        }
        Map<String, Path> files = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        files.putAll(TableFiles.list(folder.get()));
        try (Duck duck = Duck.inMemory(bench.scratch())) {
            List<String> problems = tables.stream()
                    .flatMap(table -> Optional.ofNullable(files.get(table))
                            .map(file -> problemWith(duck, file).stream())
                            .orElseGet(() -> Stream.of("There is no file for " + table
                                    + Spelling.meant(table, files.keySet())
                                            .map(near -> ", but there is one for " + near)
                                            .orElse("")
                                    + ".")))
                    .toList();
            return problems.isEmpty()
                    ? Checkup.ok(subject, "Read " + Words.count(tables.size(), "file") + " in " + path + ".")
                    : Checkup.failed(
                            subject,
                            Words.shorten(String.join(" ", problems), 1_000),
                            "Put a readable Parquet or CSV file for each source in " + path + ".");
        }
    }

    private Optional<String> problemWith(Duck duck, Path file) {
        try {
            duck.number("select count(*) from " + TableFiles.relation(duck, file, bench.scratch()));
            return Optional.empty();
        } catch (QueryException | BadInputException | UncheckedIOException e) {
            return Optional.of(
                    file.getFileName() + ": " + Words.shorten(Words.oneLine(String.valueOf(e.getMessage())), 200));
        }
    }

    private List<Checkup> database(PipelineConfig.Postgres postgres) {
        String url = bench.project().environment().get(postgres.urlVariable());
        if (url == null) {
            return List.of(Checkup.failed(
                    subject,
                    postgres.urlVariable() + ", which sources.postgres_url_env names in pipewright.yml, is not set.",
                    "Set it to the postgresql:// URL of a user that can only read."));
        }
        try (PostgresTables server = PostgresTables.open(url)) {
            List<String> readable = server.texts(READABLE, postgres.schema());
            List<String> unreadable = tables.stream()
                    .filter(table -> readable.stream().noneMatch(table::equalsIgnoreCase))
                    .toList();
            List<String> writable = server.texts(WRITABLE, postgres.schema());
            return List.of(
                    unreadable.isEmpty()
                            ? Checkup.ok(
                                    subject,
                                    "This user may read " + Words.count(tables.size(), "table") + " in "
                                            + postgres.schema() + ".")
                            : Checkup.failed(
                                    subject,
                                    "Missing from " + postgres.schema() + ", or not to be read by this user: "
                                            + Words.list(unreadable) + ".",
                                    "Check the schema's name, and grant USAGE on it and SELECT on its tables."),
                    writable.isEmpty()
                            ? Checkup.ok(subject, "This user can change no table in " + postgres.schema() + ".")
                            : Checkup.warning(
                                    subject,
                                    "This user can write to " + Words.list(writable) + ".",
                                    "Pipewright only opens read-only transactions, but give it a user that has SELECT alone."));
        }
    }
}
