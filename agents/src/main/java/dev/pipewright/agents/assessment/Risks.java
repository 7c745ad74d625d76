package dev.pipewright.agents.assessment;

import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a script for known issues. A script's table is taken to have the columns of its legacy output. */
final class Risks implements AutoCloseable {
    private final PipelineConfig config;
    private final Script.Engine engine;
    private final Catalogue catalogue;
    private final Stock stock;
    private final Duck duck;
    private final Map<Path, List<Column>> columns = new HashMap<>();

    Risks(PipelineConfig config, Script.Engine engine, Catalogue catalogue, Stock stock, Path scratch) {
        this.config = config;
        this.engine = engine;
        this.catalogue = catalogue;
        this.stock = stock;
        this.duck = Duck.inMemory(scratch);
    }

    List<Plan.Risk> of(
            Wiring script,
            String text,
            List<Component> components,
            List<Plan.Output> outputs,
            @Nullable Mapping mapping) {
        Map<String, List<Column>> inputs = new HashMap<>();
        for (String table : script.reads()) {
            Path file = stock.sources().getOrDefault(table, stock.expected().get(table));
            if (file != null) {
                inputs.put(table, columnsOf(file));
            }
        }
        List<Column> expected = outputs.stream()
                .map(Plan.Output::expected)
                .filter(Objects::nonNull)
                .flatMap(name ->
                        columnsOf(Objects.requireNonNull(stock.expected().get(name))).stream())
                .toList();
        Script seen = new Script(
                script.path(),
                text,
                engine,
                inputs,
                expected,
                config.parameters().of(script.name()),
                mapping);
        return catalogue.suspects(seen).stream()
                .map(suspect -> new Plan.Risk(
                        Components.at(components, suspect.span().start()).name(),
                        suspect.knownIssue(),
                        suspect.kind(),
                        suspect.span().line(text),
                        suspect.why(),
                        !suspect.changes().isEmpty()))
                .distinct()
                .toList();
    }

    /** From a footer or the first rows, so that a plan costs the same for any amount of data. */
    private List<Column> columnsOf(Path table) {
        return columns.computeIfAbsent(table, file -> {
            try {
                return duck.columns(
                        TableFiles.isParquet(file)
                                ? ParquetTables.relation(duck, file)
                                : "read_csv(%s, header = true, sample_size = 100, buffer_size = 262144, max_line_size = 262144)"
                                        .formatted(TableFiles.pathLiteral(file)));
            } catch (QueryException | BadInputException e) {
                // Validation reads it with more care, and says what is wrong with it.
                return List.of();
            }
        });
    }

    @Override
    public void close() {
        duck.close();
    }
}
