package dev.pipewright.agents.assessment;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.DataFolders;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.postgres.PostgresTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * The tables that are there before any script has run. Names ignore case.
 *
 * @param sources the files of the sources folder, if there is one
 * @param given the names of all sources, wherever they are
 * @param expected the files of the legacy outputs
 */
record Stock(Map<String, Path> sources, Set<String> given, Map<String, Path> expected) {
    static Stock of(PipelineConfig config, Project project, Tree code, Graph graph) {
        DataFolders folders = new DataFolders(project);
        Map<String, Path> sources = config.sources() instanceof PipelineConfig.Folder folder
                ? list(folders.today(code, folder.path()))
                : Map.of();
        Set<String> given = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        given.addAll(sources.keySet());
        if (config.kind() == PipelineConfig.Kind.DBT) {
            // Only the warehouse knows whether a declared source exists.
            graph.nodes().stream()
                    .filter(node -> node.path() == null || node.isSource())
                    .forEach(node -> given.addAll(List.of(node.name(), node.table())));
        } else if (config.sources() instanceof PipelineConfig.Postgres postgres) {
            given.addAll(tables(postgres, project));
        }
        return new Stock(sources, given, list(folders.today(code, config.expected())));
    }

    /** The name, if a legacy output has it. */
    Optional<String> expectedAs(String name) {
        return Optional.of(name).filter(expected::containsKey);
    }

    private static Map<String, Path> list(Optional<Path> folder) {
        return folder.map(TableFiles::list).orElse(Map.of());
    }

    private static List<String> tables(PipelineConfig.Postgres postgres, Project project) {
        try (PostgresTables server = PostgresTables.open(postgres.url(project.environment()))) {
            return server.tables(postgres.schema());
        }
    }
}
