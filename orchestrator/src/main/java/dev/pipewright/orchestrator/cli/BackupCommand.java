package dev.pipewright.orchestrator.cli;

import dev.pipewright.orchestrator.backup.Backup;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "backup",
        description = "Write the database, the snapshots and the tokens to one file. The service may be running.")
final class BackupCommand implements Callable<Integer> {
    @Mixin
    SiteOptions options = new SiteOptions();

    @Mixin
    Output output = new Output();

    @Parameters(paramLabel = "FILE", description = "The zip file to create.")
    Path file = Path.of("");

    @Override
    public Integer call() {
        BackupReport report = BackupReport.of(file, Backup.write(options.site(), file));
        output.result(
                report,
                "Wrote %s to %s. It holds tokens and copies of your data.".formatted(report.contents(), report.file()));
        return 0;
    }
}
