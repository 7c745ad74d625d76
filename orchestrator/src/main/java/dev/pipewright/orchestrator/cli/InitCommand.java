package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.FirstConfig;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.SourceText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "init", description = "Write a first pipewright.yml from what the repository holds.")
final class InitCommand implements Callable<Integer> {
    private static final Path HERE = Path.of(".");

    @Option(
            names = "--repo",
            paramLabel = "DIR",
            description = "The pipeline's repository. Default: the one that the current folder is in.")
    @Nullable
    Path named;

    @Mixin
    Output output = new Output();

    @Override
    public Integer call() throws IOException {
        Path repo = named == null ? EnclosingRepository.of(HERE) : named;
        if (!Files.isDirectory(repo)) {
            throw new BadInputException("There is no folder " + repo);
        }
        Path file = repo.resolve(PipelineConfig.FILE).toAbsolutePath().normalize();
        boolean exists = Files.exists(file);
        String text = exists ? SourceText.decode(Files.readAllBytes(file)).text() : firstConfig(repo);
        String kind = ConfigFile.parse(text).kind().name().toLowerCase(Locale.ROOT);
        if (!exists) {
            Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
        }
        output.result(
                Map.of("file", file.toString(), "kind", kind, "written", !exists),
                exists ? file + " exists and is valid, so it was left as it is." : """
                Wrote %s for a %s pipeline. Next:
                  1. Commit it to the default branch.
                  2. While the pipeline is healthy, run 'pipewright snapshot': fixes are proven against that run.
                  3. Run 'pipewright serve', or 'pipewright triage FILE' after a failure.""".formatted(file, kind));
        return 0;
    }

    /** A repository may hold several dbt projects; run in one of them, that one is meant. */
    private String firstConfig(Path repo) {
        boolean inAProject = named == null && !repo.equals(HERE) && Files.exists(HERE.resolve("dbt_project.yml"));
        return inAProject
                ? "kind: dbt\ndbt:\n  project: "
                        + Json.write(repo.relativize(HERE.toAbsolutePath().normalize())
                                .toString()) + "\n"
                : FirstConfig.of(repo);
    }
}
