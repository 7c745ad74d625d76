package dev.pipewright.orchestrator.cli;

import dev.pipewright.orchestrator.backup.Restore;
import dev.pipewright.orchestrator.service.Site;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "restore", description = "Put a backup into an empty data folder and database.")
final class RestoreCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Parameters(paramLabel = "FILE", description = "A zip file that backup wrote.")
    Path file = Path.of("");

    @Override
    public Integer call() {
        Site site = options.site();
        BackupReport report = BackupReport.of(file, Restore.from(file, site));
        output.result(
                report,
                "Restored %s, as of %s, to %s.".formatted(report.contents(), report.takenAt(), site.dataFolder()));
        return 0;
    }
}
