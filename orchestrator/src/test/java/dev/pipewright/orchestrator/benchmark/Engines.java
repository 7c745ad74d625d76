package dev.pipewright.orchestrator.benchmark;

import dev.pipewright.orchestrator.benchmark.Execution.Failure;
import dev.pipewright.orchestrator.benchmark.Trial.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Runs versions of a migration's scripts, in order, on plain DuckDB, dbt or Spark. */
record Engines(Migration migration, Path project, Path results) {
    void run(List<Version> versions) throws IOException, SQLException {
        String kind = Sample.YAML
                .readTree(project.resolve("pipewright.yml").toFile())
                .path("kind")
                .asText();
        switch (kind) {
            case "sql" -> onDuckDb(versions);
            case "dbt" -> onDbt(versions);
            case "pyspark" -> onSpark(versions);
            default -> throw new IOException("The benchmark has no engine for the kind " + kind);
        }
    }

    private void onDuckDb(List<Version> versions) throws IOException, SQLException {
        try (Database database = new Database("")) {
            for (Path file : Disk.files(sources()).values()) {
                database.execute("create table %s as from %s"
                        .formatted(Database.name(ConvertedScript.nameOf(file.toString())), Database.text(file)));
            }
            for (Version version : versions) {
                try {
                    database.execute("create table %s as%n%s"
                            .formatted(
                                    Database.name(version.label()),
                                    SqlRunner.REF.matcher(version.text()).replaceAll("$1")));
                    save(database, version);
                } catch (SQLException e) {
                    failed(version, e.getMessage());
                }
            }
        }
    }

    private void onDbt(List<Version> versions) throws IOException, SQLException {
        for (Version version : versions) {
            Disk.write(
                    project.resolve(version.script().path()).resolveSibling(version.label() + ".sql"), version.text());
        }
        List<Failure> failures = DbtRunner.build(project, "");
        try (Database database =
                new Database(project.resolve(DbtRunner.WAREHOUSE).toString())) {
            database.execute("set file_search_path = " + Database.text(project));
            for (Version version : versions) {
                try {
                    save(database, version);
                } catch (SQLException e) {
                    failed(
                            version,
                            failures.stream()
                                    .filter(failure -> failure.node().endsWith(version.label())
                                            || failure.node().equals("dbt"))
                                    .map(Failure::headline)
                                    .findFirst()
                                    .orElse(e.getMessage()));
                }
            }
        }
    }

    private void onSpark(List<Version> versions) throws IOException {
        List<String> line = new ArrayList<>(List.of(
                DbtRunner.executable("pyspark").resolveSibling("python3").toString(),
                migration.folder().resolveSibling("run_on_spark.py").toString(),
                sources().toString(),
                results.toString()));
        for (Version version : versions) {
            Path file = project.resolve(version.label() + "." + version.script().name() + ".py");
            Disk.write(file, version.text());
            line.add(file.toString());
        }
        Command spark = Command.run(project, line);
        if (spark.exitCode() != 0) {
            throw new IOException("Spark did not run: " + spark.lastError());
        }
    }

    private Path sources() {
        return project.resolve(migration.plan().sources().folder());
    }

    private void save(Database database, Version version) throws SQLException {
        database.execute("copy (from %s) to %s"
                .formatted(
                        Database.name(version.label()), Database.text(results.resolve(version.label() + ".parquet"))));
    }

    private void failed(Version version, String message) throws IOException {
        Disk.write(results.resolve(version.label() + ".error"), message);
    }
}
