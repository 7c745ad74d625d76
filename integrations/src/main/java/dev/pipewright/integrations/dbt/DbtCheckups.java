package dev.pipewright.integrations.dbt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.process.ChildProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What {@code doctor} reports about dbt. Nothing of the project runs. */
public final class DbtCheckups {
    private static final Duration TIME_LIMIT = Duration.ofMinutes(2);

    private DbtCheckups() {}

    /** The executable and its version, the profile, the adapter and the sandbox. */
    public static List<Checkup> of(PipelineConfig config, Project place, Tree code) {
        List<Checkup> found = new ArrayList<>();
        attempt("dbt project", found, () -> {
            DbtProject project = DbtProject.find(code, config.dbt().project());
            List<String> adapters = new ArrayList<>();
            attempt("dbt profile", found, () -> {
                Profile profile = Profile.find(project, place);
                String production = profile.productionName(config.dbt());
                adapters.add(replayTarget(profile, production, config.dbt()).adapter());
                found.add(Checkup.ok("dbt profile", profile.name() + ", target " + production));
            });
            attempt("dbt", found, () -> found.addAll(installation(config, place, project, adapters)));
        });
        found.addAll(ScratchTarget.sandbox(config.dbt(), place.environment()).checkups());
        return found;
    }

    private static Target replayTarget(Profile profile, String production, PipelineConfig.Dbt settings) {
        String scratch = settings.scratchTarget();
        if (scratch != null) {
            return ScratchTarget.of(profile, production, scratch);
        }
        return switch (profile.adapter(production)) {
            case "duckdb" -> profile.targetWithoutCredentials(production);
            case "postgres" -> profile.target(production);
            default ->
                throw DuckTarget.cannotCopy("The dbt profile uses a " + profile.adapter(production) + " warehouse");
        };
    }

    private static List<Checkup> installation(
            PipelineConfig config, Project place, DbtProject project, List<String> adapters) {
        Path executable = Toolchain.executable(project, place);
        Map<String, String> environment =
                ChildEnvironment.of(project, config.dbt().environment(), place.environment());
        environment.put("HOME", Folders.create(place.scratch()).toString());
        // Else dbt asks the package index for its newest version, and waits where there is no network.
        environment.put("HTTPS_PROXY", "none://");
        ChildProcess.Result result = new ChildProcess(
                        List.of(executable.toString(), "--version"), place.scratch(), environment, TIME_LIMIT)
                .run();
        if (!result.succeeded()) {
            String reason = result.output()
                    .strip()
                    .lines()
                    .reduce((earlier, later) -> later)
                    .orElse("no answer");
            return List.of(Checkup.failed(
                    "dbt",
                    executable + " --version failed: " + reason,
                    "Reinstall dbt, or set PIPEWRIGHT_DBT to one that works."));
        }
        Optional<String> core = version("installed", result.output());
        List<Checkup> found = new ArrayList<>(List.of(
                core.isPresent()
                        ? Checkup.ok("dbt", executable + ", version " + core.get())
                        : Checkup.warning(
                                "dbt",
                                executable + " is not dbt Core",
                                "Set PIPEWRIGHT_DBT to a dbt Core if replays fail.")));
        for (String adapter : core.isPresent() ? adapters : List.<String>of()) {
            found.add(version(adapter, result.output())
                    .map(version -> Checkup.ok("dbt adapter", "dbt-" + adapter + " " + version))
                    .orElseGet(() -> Checkup.failed(
                            "dbt adapter",
                            "This dbt has no adapter for " + adapter,
                            "Install dbt-" + adapter + " beside " + executable + ".")));
        }
        return found;
    }

    private static Optional<String> version(String name, String output) {
        Matcher line =
                Pattern.compile("- " + Pattern.quote(name) + ": +(\\d\\S*)").matcher(output);
        return line.find() ? Optional.of(line.group(1)) : Optional.empty();
    }

    private static void attempt(String subject, List<Checkup> found, Runnable check) {
        try {
            check.run();
        } catch (BadInputException | OutsideFailureException e) {
            found.add(Checkup.failed(subject, String.valueOf(e.getMessage()), "See docs/dbt.md."));
        }
    }
}
