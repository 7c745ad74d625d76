package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.config.OnCall;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A work tree with a dbt project in it, written as one text in which {@code --- path} starts each file. */
final class DbtFixture implements AutoCloseable {
    final Path workTree;
    final Path scratch;
    final Tree code;
    final DbtPipeline pipeline;

    DbtFixture(Path folder, Tree code, PipelineConfig.Dbt settings, Map<String, String> variables) {
        this.workTree = folder.resolve("work tree");
        this.scratch = folder.resolve("scratch space");
        this.code = code;
        code.writeTo(workTree);
        Map<String, String> environment = new HashMap<>(Map.of("PATH", System.getenv("PATH")));
        environment.putAll(variables);
        var config = new PipelineConfig(
                PipelineConfig.Kind.DBT,
                "models",
                null,
                new PipelineConfig.LastGood(null, null),
                settings,
                Map.of(),
                Duration.ofMinutes(15),
                OnCall.DEFAULT);
        this.pipeline = new DbtPipeline(config, new Project(workTree, true, scratch, environment, code));
    }

    static Tree tree(String files) {
        Tree tree = Tree.empty();
        for (String file : files.split("(?m)^--- ", -1)) {
            if (!file.isEmpty()) {
                tree = tree.withText(file.substring(0, file.indexOf('\n')), file.substring(file.indexOf('\n') + 1));
            }
        }
        return tree;
    }

    /** Each row's values joined by bars, sorted. */
    List<String> rows(TableSet tables, String table) {
        try (Duck duck = Duck.inMemory(scratch)) {
            return duck.rows("from " + duck.relation(tables, table)).stream()
                    .map(row -> row.stream().map(String::valueOf).collect(Collectors.joining("|")))
                    .sorted()
                    .toList();
        }
    }

    static Tree replacing(Tree code, String path, String old, String replacement) {
        assertThat(code.text(path)).contains(old);
        return code.withText(path, code.text(path).replace(old, replacement));
    }

    @Override
    public void close() {
        pipeline.close();
    }
}
