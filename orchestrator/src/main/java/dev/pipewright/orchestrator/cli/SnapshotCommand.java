package dev.pipewright.orchestrator.cli;

import dev.pipewright.agents.investigation.Recorder;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.service.Site;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "snapshot",
        description =
                "Replay the default branch on today's inputs and, if all passes, record that as the last good run.")
final class SnapshotCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    private record Report(String commit, Map<String, Long> rows, List<String> sampled) {}

    @Override
    public Integer call() {
        Site site = options.site();
        if (site.repos().size() > 1) {
            throw new BadInputException("snapshot takes one --repo at a time");
        }
        // Not the service's scratch folder, which is emptied when it starts.
        Watched project = site.open("snapshot-scratch").first();
        try (GitRepository git = project.git()) {
            site.prepareDatabase();
            Snapshot snapshot = Recorder.record(project.workspace());
            Map<String, Long> rows = new TreeMap<>();
            snapshot.profiles().forEach((table, profile) -> rows.put(table, profile.rows()));
            output.result(
                    new Report(snapshot.commit(), rows, snapshot.sampled()),
                    "Recorded commit %s with %s in %s as the last good run.%s"
                            .formatted(
                                    Commit.abbreviate(snapshot.commit()),
                                    Words.count(
                                            rows.values().stream()
                                                    .mapToLong(Long::longValue)
                                                    .sum(),
                                            "row"),
                                    Words.count(rows.size(), "source"),
                                    snapshot.sampled().isEmpty()
                                            ? ""
                                            : " Only a sample was kept of " + Words.list(snapshot.sampled()) + "."));
            PipelineConfig.LastGood configured =
                    ConfigFile.read(git.commits().tree(snapshot.commit())).lastGood();
            if (configured.ref() != null || configured.sources() != null) {
                output.progress("Note: last_good in " + PipelineConfig.FILE
                        + " takes precedence over snapshots; remove it to use this one.");
            }
            return 0;
        }
    }
}
