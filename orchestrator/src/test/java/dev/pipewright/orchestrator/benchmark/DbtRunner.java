package dev.pipewright.orchestrator.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.pipewright.integrations.dbt.ForkServers;
import dev.pipewright.orchestrator.benchmark.Execution.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the real dbt on top of yesterday's warehouse and, if that passes, again with a full refresh. */
final class DbtRunner implements Runner {
    static final String WAREHOUSE = "warehouse.duckdb";
    static final String RESULTS = "target/run_results.json";

    @Override
    public Execution run(Path project, @Nullable Execution previous, @Nullable String denied)
            throws IOException, SQLException {
        if (denied != null) {
            throw new IllegalArgumentException("Only sql pipelines can be denied a source");
        }
        if (previous != null) {
            Files.copy(previous.folder().resolve(WAREHOUSE), project.resolve(WAREHOUSE));
        }
        Map<String, Output> outputs = new TreeMap<>();
        for (String mode : previous == null ? List.of("") : List.of("", "--full-refresh")) {
            List<Failure> failures = build(project, mode);
            if (!failures.isEmpty()) {
                return new Execution(project, outputs, failures);
            }
            try (Database database = new Database(project.resolve(WAREHOUSE).toString())) {
                // Views name their source files relative to the project.
                database.execute("set file_search_path = " + Database.text(project));
                for (String table : database.tables()) {
                    outputs.put((table + " " + mode).strip(), database.read(table));
                }
            }
        }
        return new Execution(project, outputs, List.of());
    }

    static Path executable(String name) throws IOException {
        return Stream.of(System.getenv("PATH").split(":", -1))
                .map(folder -> Path.of(folder, name).toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new IOException(name + " is not on the PATH; bin/test installs it"));
    }

    static List<Failure> build(Path project, String mode) throws IOException {
        Map<String, String> environment = Map.of(
                "PATH",
                System.getenv("PATH"),
                "HOME",
                project.getParent().toString(),
                "PYTHONUTF8",
                "1",
                "DBT_SEND_ANONYMOUS_USAGE_STATS",
                "false");
        // Only the quick start is the product's: the project, profile and arguments are a user's.
        List<String> line = new ArrayList<>(ForkServers.command(executable("dbt"), "duckdb", environment));
        line.addAll(List.of("build", "--quiet", "--no-use-colors", "--profiles-dir", ".", "--log-level-file", "none"));
        if (!mode.isEmpty()) {
            line.add(mode);
        }
        Command dbt = Command.run(project, line, environment);
        if (dbt.exitCode() == 0) {
            return List.of();
        }
        List<Failure> failures = new ArrayList<>();
        if (Files.exists(project.resolve(RESULTS))) {
            for (JsonNode result : new ObjectMapper()
                    .readTree(project.resolve(RESULTS).toFile())
                    .path("results")) {
                if (Set.of("error", "fail").contains(result.path("status").asText())) {
                    failures.add(Failure.error(
                            result.path("unique_id").asText(),
                            result.path("message").asText()));
                }
            }
        }
        if (failures.isEmpty()) {
            // A project that does not parse leaves no results, only a log that names the model.
            Matcher model = Pattern.compile("model\\.\\w+\\.(\\w+)").matcher(dbt.output());
            failures.add(Failure.error(model.find() ? model.group(1) : "dbt", dbt.output() + dbt.errors()));
        }
        return failures;
    }
}
