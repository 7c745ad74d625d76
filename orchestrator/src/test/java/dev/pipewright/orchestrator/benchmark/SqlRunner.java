package dev.pipewright.orchestrator.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.orchestrator.benchmark.Execution.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Builds the models of a {@code sql} pipeline in order, stops at the first error, and otherwise runs every check. */
record SqlRunner(Sample.Plan plan) implements Runner {
    static final Pattern REF = Pattern.compile("\\{\\{\\s*ref\\(['\"](\\w+)['\"]\\)\\s*}}");

    @Override
    public Execution run(Path project, @Nullable Execution previous, @Nullable String denied)
            throws IOException, SQLException {
        Map<String, String> pending = new TreeMap<>();
        for (Path file : Disk.files(project.resolve(plan.models())).values()) {
            if (file.toString().endsWith(".sql")) {
                pending.put(stem(file), REF.matcher(Files.readString(file)).replaceAll("$1"));
            }
        }
        Map<String, Output> outputs = new LinkedHashMap<>();
        try (Database database = new Database("")) {
            attach(database, project.resolve(plan.sources()), denied);
            while (!pending.isEmpty()) {
                String model = next(pending);
                try {
                    database.execute("create table " + Database.name(model) + " as\n" + pending.remove(model));
                } catch (SQLException e) {
                    return new Execution(project, outputs, List.of(Failure.error(model, e.getMessage())));
                }
                outputs.put(model, database.read(model));
            }
            JsonNode checks = Sample.YAML
                    .readTree(project.resolve("pipewright.yml").toFile())
                    .path("checks");
            return new Execution(project, outputs, new SqlChecks(database, previous).failures(checks));
        }
    }

    /** A denied source stays a view of its file, which DuckDB then refuses to open. */
    private void attach(Database database, Path sources, @Nullable String denied) throws IOException, SQLException {
        for (Path file : Disk.files(sources).values()) {
            String kind = stem(file).equals(denied) ? "view" : "table";
            database.execute("create %s %s as select * from read_%s(%s)"
                    .formatted(kind, Database.name(stem(file)), plan.format(), Database.text(file)));
        }
        database.execute("set enable_external_access = false");
    }

    /** A model that mentions no other pending one. In a cycle any will do, since it fails. */
    private static String next(Map<String, String> pending) {
        return pending.keySet().stream()
                .filter(model -> pending.keySet().stream()
                        .noneMatch(other -> !other.equals(model) && mentions(pending.get(model), other)))
                .findFirst()
                .orElseGet(() -> pending.keySet().iterator().next());
    }

    private static boolean mentions(String sql, String model) {
        String code = sql.replaceAll("(?s)'[^']*'|--[^\\n]*|/\\*.*?\\*/", " ");
        return Pattern.compile("(?i)\\b" + Pattern.quote(model) + "\\b")
                .matcher(code)
                .find();
    }

    private static String stem(Path file) {
        return file.getFileName().toString().replaceFirst("\\.\\w+$", "");
    }
}
