package dev.pipewright.orchestrator.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A run of a migration's legacy logic, and of other versions of its scripts on the same upstream outputs. */
record Trial(Path results) {
    /** One text of a script. It leaves {@code <label>.parquet} or {@code <label>.error} among the results. */
    record Version(String label, ConvertedScript script, String text) {}

    static Trial run(Migration migration, Path project, List<Version> others) throws IOException, SQLException {
        List<Version> versions = new ArrayList<>();
        for (ConvertedScript script : migration.scripts()) {
            // The legacy version comes last, so that its table is the one that later scripts read.
            others.stream().filter(other -> other.script().equals(script)).forEach(versions::add);
            versions.add(new Version(script.name(), script, script.legacy()));
        }
        Trial trial = new Trial(Files.createDirectories(project.resolve("results")));
        new Engines(migration, project, trial.results).run(versions);
        for (ConvertedScript script : migration.scripts()) {
            Optional<String> error = trial.error(script.name());
            if (error.isPresent()) {
                throw new IOException("The legacy logic of " + script.name() + " fails: " + error.get());
            }
        }
        return trial;
    }

    String relation(String label) {
        return "read_parquet(" + Database.text(results.resolve(label + ".parquet")) + ")";
    }

    Optional<String> differenceFromLegacy(Version version) throws IOException, SQLException {
        Optional<String> error = error(version.label());
        if (error.isPresent()) {
            return error.map(message -> "fails: " + message);
        }
        try (Database database = new Database("")) {
            return values(database, version.label())
                    .differenceFrom(values(database, version.script().name()));
        }
    }

    private Optional<String> error(String label) throws IOException {
        Path file = results.resolve(label + ".error");
        return Files.exists(file) ? Files.readString(file).strip().lines().findFirst() : Optional.empty();
    }

    /** A fix may give a number or a day in another type than the legacy logic does. */
    private Output values(Database database, String label) throws SQLException {
        List<String> columns = database.firstColumn("""
                select format('"{}"::{} as "{}"', column_name,
                    case when regexp_matches(column_type, 'INT|DECIMAL|FLOAT|DOUBLE') then 'double + 0'
                         when regexp_matches(column_type, 'DATE|TIMESTAMP') then 'timestamp'
                         else column_type end,
                    lower(column_name))
                from (describe from %s)
                """.formatted(relation(label)));
        database.execute("create or replace view by_value as select %s from %s"
                .formatted(String.join(", ", columns), relation(label)));
        return database.read("by_value");
    }
}
