package dev.pipewright.orchestrator.cli;

import dev.pipewright.orchestrator.service.Site;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which repository, and where its data is kept. */
final class SiteOptions {
    @Option(
            names = "--repo",
            paramLabel = "DIR_OR_URL",
            description =
                    "The pipeline's git repository; serve and triage take several.%nDefault: the one that the current folder is in.")
    List<String> repos = new ArrayList<>();

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description =
                    "Where incidents, snapshots and the embedded servers live.%nDefault: .git/pipewright in the repository, or under ~/.local/state for a URL.")
    @Nullable
    Path data;

    Site site() {
        return new Site(
                repos.isEmpty() ? List.of(EnclosingRepository.of(Path.of(".")).toString()) : repos,
                data,
                System.getenv());
    }
}
