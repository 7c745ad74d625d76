package dev.pipewright.agents.migration;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A small migration of the sql kind on real DuckDB, with one script: {@code report}. */
final class Shop {
    static final String PATH = "models/report.sql";

    private static final Databases DATABASES = new Databases(Path.of("target"));

    private final Path folder;
    private final Map<String, Path> inputs = new TreeMap<>();
    private final Map<String, Path> expected = new TreeMap<>();
    private Tree code = Tree.empty().withText(PipelineConfig.FILE, "kind: sql\nsources: data\n");
    private Counsel counsel = Counsel.NONE;
    private @Nullable Mapping mapping;
    private List<String> guidance = List.of();
    private int timeouts;

    Shop(Path folder) {
        this.folder = folder;
        input("orders", """
                from (values (101, 1, 10.5, 'web'), (102, 1, 20.25, null), (103, 2, 7.75, 'shop'), (104, 3, 99.5, 'web'),
                    (105, 9, 3.2, 'shop'), (106, null, 41.0, null)) t(order_id, customer_id, amount, channel)""");
        input(
                "customers",
                "from (values (1, 'Ada', 'Okafor'), (2, 'Bo', null), (3, null, 'Ruiz'), (4, 'Di', 'Wen')) t(customer_id, first_name, last_name)");
    }

    Shop input(String table, String query) {
        inputs.put(table, parquet(query));
        return this;
    }

    /** The query may name the inputs. */
    Shop expecting(String query) {
        return expectingFile(parquet(query));
    }

    Shop expectingFile(Path file) {
        expected.put("report", file);
        return this;
    }

    Shop script(String text) {
        return file(PATH, text);
    }

    Shop script(byte[] bytes) {
        code = code.with(PATH, bytes);
        return this;
    }

    Shop file(String path, String text) {
        code = code.withText(path, text);
        return this;
    }

    /** A known issue of the team's, so that a test decides what the search has to choose from. */
    Shop pattern(String id, String match, String rewrite) {
        return file(
                ".pipewright/known-issues/" + id + ".md",
                "---\ncheck: Look at %s\n---\nIt differs.\n\n```match\n%s\n```\n\n```rewrite\n%s\n```\n"
                        .formatted(id, match, rewrite));
    }

    Shop advisedBy(Counsel model) {
        counsel = model;
        return this;
    }

    Shop convertedFrom(Mapping legacy) {
        mapping = legacy;
        return this;
    }

    Shop guidedBy(String comment) {
        guidance = List.of(comment);
        return this;
    }

    /** So many of the next runs. */
    Shop timingOut(int runs) {
        timeouts = runs;
        return this;
    }

    Tree code() {
        return code;
    }

    Path outputs() {
        return folder.resolve("outputs");
    }

    Assignment assignment() {
        return new Assignment("script-1", "report", PATH, inputs, expected, mapping, guidance);
    }

    Validator validator() {
        PipelineConfig config = ConfigFile.read(code);
        return new Validator(code, config, runner(config), Script.Engine.DUCKDB, counsel, folder);
    }

    Subject subject() {
        PipelineConfig config = ConfigFile.read(code);
        return new Subject(
                new Workbench(
                        code,
                        config,
                        runner(config),
                        Script.Engine.DUCKDB,
                        counsel,
                        Catalogue.of(TeamKnowledge.read(code)),
                        new Includes(code, config),
                        DATABASES,
                        folder),
                assignment());
    }

    Validation validate() {
        try (Validator validator = validator()) {
            return validator.validate(assignment(), outputs()).validation();
        }
    }

    static Validation.Fix fixOf(Validation validation) {
        assertThat(validation.status()).as("%s", validation).isEqualTo(Status.FIXED);
        return requireNonNull(validation.fix());
    }

    ScriptRunner runner(PipelineConfig config) {
        ScriptRunner real = PipelineKinds.runner(
                config,
                new Project(
                        null,
                        false,
                        folder,
                        Map.of("PATH", System.getenv("PATH"), "PIPEWRIGHT_ALLOW_UNSANDBOXED", "true")));
        return new ScriptRunner() {
            @Override
            public ScriptResult run(Tree tree, String node, Map<String, Path> tables, Path scratch) {
                return timeouts-- > 0
                        ? ScriptResult.failed("The script exceeded the time limit of 1 s", 0, List.of())
                        : real.run(tree, node, tables, scratch);
            }

            @Override
            public void close() {
                real.close();
            }
        };
    }

    private Path parquet(String query) {
        Duck duck = DATABASES.borrow();
        try {
            inputs.forEach((table, file) ->
                    duck.execute("create view %s as from %s".formatted(table, ParquetTables.relation(duck, file))));
            return ParquetTables.write(
                    duck,
                    "(" + query + ")",
                    Folders.createInside(folder, "table").resolve("report.parquet"));
        } finally {
            DATABASES.giveBack(duck);
        }
    }
}
