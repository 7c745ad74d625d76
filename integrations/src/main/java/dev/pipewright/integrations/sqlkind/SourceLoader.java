package dev.pipewright.integrations.sqlkind;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.DataFolders;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.postgres.PostgresTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Copies the sources of a pipeline into scratch space, once, so that every replay reads the same data. */
public final class SourceLoader {
    private static final String UNDECIDED_DATES =
            "%s.%s was read as text, since its dates read both day first and month first. Where production guesses an order and reads it as dates, the models may behave differently.";

    /** {@code errors} says why a source that exists could not be read. */
    public record Loaded(TableSet tables, Map<String, String> errors, List<String> notes) {}

    private final PipelineConfig.Sources sources;
    private final Project project;
    private final DataFolders folders;
    private final Predicate<String> staysText;
    private final Map<Object, Loaded> loaded = new HashMap<>();

    public SourceLoader(PipelineConfig.Sources sources, Project project) {
        this(sources, project, table -> false);
    }

    /** {@code staysText} picks the tables whose CSV the code parses by itself. */
    public SourceLoader(PipelineConfig.Sources sources, Project project, Predicate<String> staysText) {
        this.staysText = staysText;
        this.sources = sources;
        this.project = project;
        this.folders = new DataFolders(project);
    }

    /** {@code wanted} are the sources that the code reads. */
    public synchronized Loaded load(Tree code, Inputs inputs, Set<String> wanted) {
        if (inputs instanceof Inputs.Given given) {
            return new Loaded(given.tables(), Map.of(), List.of());
        }
        if (inputs instanceof Inputs.Earlier earlier && earlier.folder() != null) {
            return loaded.computeIfAbsent(earlier.folder(), key -> files((Path) key));
        }
        if (sources instanceof PipelineConfig.Postgres postgres) {
            return loaded.computeIfAbsent(wanted, key -> database(postgres, wanted));
        }
        String path = ((PipelineConfig.Folder) sources).path();
        Optional<Path> committed = inputs instanceof Inputs.Earlier ? folders.committed(code, path) : Optional.empty();
        return committed
                .or(() -> folders.today(code, path))
                .map(folder -> loaded.computeIfAbsent(folder, key -> files(folder)))
                .orElseGet(() ->
                        nothing(wanted, "IO Error: No files found: the sources folder " + path + " does not exist"));
    }

    private Loaded files(Path folder) {
        List<String> notes = new ArrayList<>();
        Map<String, String> errors = new HashMap<>();
        TableSet tables = TableSet.build(
                project.scratch(),
                duck -> TableFiles.list(folder).forEach((table, file) -> {
                    try {
                        if (!Files.isReadable(file)) {
                            throw new BadInputException("Permission denied: cannot read " + file.getFileName());
                        }
                        String rows = staysText.test(table)
                                ? TableFiles.relationAsText(duck, file, project.scratch())
                                : TableFiles.relation(
                                        duck,
                                        file,
                                        project.scratch(),
                                        column -> notes.add(UNDECIDED_DATES.formatted(table, column)));
                        duck.execute("create table %s as select * from %s".formatted(Sql.identifier(table), rows));
                    } catch (QueryException | BadInputException e) {
                        errors.put(table, String.valueOf(e.getMessage()));
                    }
                }));
        return new Loaded(tables, errors, notes);
    }

    private Loaded database(PipelineConfig.Postgres postgres, Set<String> wanted) {
        String url = postgres.url(project.environment());
        Map<String, String> errors = new HashMap<>();
        try (PostgresTables server = PostgresTables.open(url)) {
            List<String> present = server.tables(postgres.schema());
            List<String> copied = present.stream().filter(wanted::contains).toList();
            // A missing table may have been renamed, and then any other could be it.
            List<String> candidates = copied.size() < wanted.size() ? present : copied;
            TableSet tables = TableSet.build(
                    project.scratch(),
                    duck -> candidates.forEach(table -> {
                        try {
                            server.copy(postgres.schema(), table, duck, table, project.scratch());
                        } catch (PostgresTables.DeniedException e) {
                            errors.put(table, String.valueOf(e.getMessage()));
                        }
                    }));
            return new Loaded(
                    tables, errors, List.of("The sources were copied from PostgreSQL, and the models ran on DuckDB."));
        }
    }

    private Loaded nothing(Set<String> wanted, String reason) {
        Map<String, String> errors = wanted.stream().collect(Collectors.toMap(source -> source, source -> reason));
        return new Loaded(TableSet.build(project.scratch(), duck -> {}), errors, List.of());
    }
}
