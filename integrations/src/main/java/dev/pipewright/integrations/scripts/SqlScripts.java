package dev.pipewright.integrations.scripts;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Confined;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sandbox.View;
import dev.pipewright.integrations.sqlkind.SqlPipeline;
import dev.pipewright.integrations.sqlkind.Statements;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs one model of the {@code sql} kind in a DuckDB of its own, which can open no file but its inputs. */
public final class SqlScripts implements ScriptRunner {
    private static final Pattern LINE = Pattern.compile("(?m)^LINE (\\d{1,9}):");
    private static final String RESULT = "pipewright_result";

    private final SqlPipeline pipeline;
    private final Sandbox sandbox;
    private final Duration timeLimit;

    public SqlScripts(PipelineConfig config, Project project) {
        this.pipeline = new SqlPipeline(config, project);
        this.sandbox = new Sandbox(project.environment());
        this.timeLimit = config.timeLimit();
    }

    @Override
    public ScriptResult run(Tree code, String node, Map<String, Path> inputs, Path folder) {
        List<String> notes = code.isUntrusted() ? sandbox.admit() : List.of();
        String text = code.text(path(code, node));
        Map<String, Path> named = namedIn(text, inputs);
        Path output = folder.toAbsolutePath().resolve("output.parquet");
        try (Duck duck = open(code, named.values(), folder)) {
            Map<String, String> relations = new HashMap<>();
            named.forEach((table, file) -> relations.put(table, ParquetTables.relation(duck, file)));
            allow(duck, named.values(), output);
            new Confined(duck, relations, timeLimit)
                    .execute("create table " + RESULT + " as " + Statements.render(text));
            ParquetTables.write(duck, RESULT, output);
            return new ScriptResult(Map.of(node, output), null, 0, notes);
        } catch (QueryException | BadInputException e) {
            String error = String.valueOf(e.getMessage());
            Matcher line = LINE.matcher(error);
            return ScriptResult.failed(
                    error.replace("create table " + RESULT + " as ", ""),
                    line.find() ? Integer.parseInt(line.group(1)) : 0,
                    notes);
        }
    }

    /** By its name alone: the graph would cost a reading of every other model. */
    private String path(Tree code, String node) {
        String file = node + ".sql";
        return code.paths().stream()
                .filter(path -> path.length() - path.lastIndexOf('/') - 1 == file.length())
                .filter(path -> path.regionMatches(true, path.length() - file.length(), file, 0, file.length()))
                .filter(path -> pipeline.isLogic(code, path))
                .findFirst()
                .orElseThrow(() -> new BadInputException("There is no model " + node));
    }

    private static Map<String, Path> namedIn(String text, Map<String, Path> inputs) {
        String lower = text.toLowerCase(Locale.ROOT);
        Map<String, Path> named = new HashMap<>(inputs);
        named.keySet().removeIf(table -> !lower.contains(table.toLowerCase(Locale.ROOT)));
        return named;
    }

    private Duck open(Tree code, Collection<Path> inputs, Path folder) {
        return code.isUntrusted()
                ? Duck.sandboxed(
                        folder.resolve("scratch.duckdb"),
                        sandbox,
                        new View(List.of(folder), List.copyOf(inputs)),
                        timeLimit)
                : Duck.inMemory(folder);
    }

    private static void allow(Duck duck, Collection<Path> inputs, Path output) {
        Map<Boolean, String> paths = Stream.concat(inputs.stream(), Stream.of(output))
                .collect(Collectors.partitioningBy(
                        Files::isDirectory,
                        Collectors.mapping(
                                path -> Sql.literal(path.toAbsolutePath().toString()) + ", "
                                        + TableFiles.pathLiteral(path),
                                Collectors.joining(", "))));
        duck.execute("set allowed_paths = [%s]; set allowed_directories = [%s]"
                .formatted(paths.get(false), paths.get(true)));
    }

    @Override
    public void close() {
        pipeline.close();
    }
}
