package dev.pipewright.orchestrator.mcp;

import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.git.GitRepository;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A value that changes when a replay would read something else, as far as git and the disk can tell without reading data. */
final class InputStamp {
    private static final Pattern DATA =
            Pattern.compile("(?is).*\\.(csv|tsv|txt|parquet|pq|jsonl?|ndjson|duckdb|ddb|db|wal|gz|zst)");
    private static final Pattern NO_INPUTS = Pattern.compile("(?s)\\..*|target|logs|venv|node_modules|dbt_packages");
    private static final int MAX_VISITED = 50_000;

    private InputStamp() {}

    static String of(Workspace workspace, String base) {
        GitRepository git = workspace.git();
        PipelineConfig config = ConfigFile.read(git.commits().tree(base));
        List<String> seen = new ArrayList<>(List.of(base, "checked out: " + git.isCheckedOut(git.defaultBranch())));
        Optional.ofNullable(config.lastGood().ref())
                .flatMap(git.commits()::resolve)
                .ifPresent(seen::add);
        workspace
                .snapshots()
                .latest()
                .ifPresent(snapshot -> seen.add(snapshot.takenAt().toString()));
        // A configured folder may lie outside the work tree, or be a link.
        Stream.of(
                        "",
                        config.sources() instanceof PipelineConfig.Folder folder ? folder.path() : null,
                        config.lastGood().sources())
                .filter(Objects::nonNull)
                .map(Path::of)
                .flatMap(path ->
                        path.isAbsolute() ? Stream.of(path) : git.workTree().map(tree -> tree.resolve(path)).stream())
                .forEach(folder -> walk(folder, seen));
        return Digest.of(String.join("\n", new TreeSet<>(seen)));
    }

    private static void walk(Path folder, List<String> seen) {
        try {
            Folders.filesBelow(folder, NO_INPUTS, Integer.MAX_VALUE, MAX_VISITED)
                    .forEach((file, attributes) -> {
                        if (DATA.matcher(file.toString()).matches()) {
                            seen.add(folder.resolve(file) + " " + attributes.size() + " "
                                    + attributes.lastModifiedTime());
                        }
                    });
        } catch (UncheckedIOException e) {
            seen.add(folder + " cannot be read");
        }
    }
}
