package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Lazy;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.postgres.PostgresTables;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** A file for each source of a migration, wherever its rows are. Each is copied at most once, and only if a script reads it. */
final class SourceFiles {
    private final Bench bench;
    private final Map<String, Path> files;
    private final Lazy<TableSet> readByDbt;
    private final Map<String, Lazy<Optional<Path>>> byTable = new ConcurrentHashMap<>();
    private final Map<Path, Lazy<Path>> converted = new ConcurrentHashMap<>();

    SourceFiles(Bench bench, Map<String, Path> files) {
        this.bench = bench;
        this.files = files;
        this.readByDbt =
                new Lazy<>(() -> bench.build(bench.code(), new Inputs.Today()).inputs());
    }

    /** Empty when there is no such source. */
    Optional<Path> of(String table) {
        return byTable.computeIfAbsent(table.toLowerCase(Locale.ROOT), name -> new Lazy<>(() -> find(table)))
                .get();
    }

    /** The file itself if it is Parquet already. */
    Path asParquet(Path file) {
        return TableFiles.isParquet(file)
                ? file
                : converted
                        .computeIfAbsent(file, first -> new Lazy<>(() -> convert(file)))
                        .get();
    }

    private Optional<Path> find(String table) {
        PipelineConfig config = bench.config();
        if (config.kind() == PipelineConfig.Kind.DBT) {
            return Optional.of(readByDbt.get())
                    .filter(tables -> tables.has(table))
                    .map(tables -> write(duck -> duck.relation(tables, table)));
        }
        if (config.sources() instanceof PipelineConfig.Postgres postgres) {
            return copy(postgres, table);
        }
        // A Spark script may parse the file itself, and that is part of what is validated.
        return Optional.ofNullable(files.get(table))
                .map(file -> config.kind() == PipelineConfig.Kind.PYSPARK ? file : asParquet(file));
    }

    private Path convert(Path file) {
        try {
            return write(duck -> TableFiles.relation(duck, file, bench.scratch()));
        } catch (QueryException e) {
            throw TableFiles.unreadable(file, e);
        }
    }

    private Optional<Path> copy(PipelineConfig.Postgres postgres, String table) {
        try (PostgresTables server =
                PostgresTables.open(postgres.url(bench.project().environment()))) {
            return server.tables(postgres.schema()).stream()
                    .filter(table::equalsIgnoreCase)
                    .findFirst()
                    .map(name -> write(duck -> {
                        server.copy(postgres.schema(), name, duck, "copied", bench.scratch());
                        return "copied";
                    }));
        } catch (PostgresTables.DeniedException e) {
            throw new BadInputException(String.valueOf(e.getMessage()), e);
        }
    }

    private Path write(Function<Duck, String> relation) {
        Path folder = Folders.createInside(bench.scratch(), "source");
        try (Duck duck = Duck.inMemory(folder)) {
            String rows = relation.apply(duck);
            // The same rows must give the same bytes, by which a later pass knows that they have not changed.
            duck.execute("set threads = 1");
            return ParquetTables.write(duck, rows, folder.resolve("table.parquet"));
        }
    }
}
