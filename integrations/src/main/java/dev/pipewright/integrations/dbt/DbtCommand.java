package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.process.ChildProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the user's dbt executable in a scratch copy. */
final class DbtCommand {
    private static final String PARSE_FILE = "partial_parse.msgpack";
    private static final int KEPT_PARSES = 8;
    private static final Pattern MISSING_VARIABLE = Pattern.compile("Env var required but not provided: '(\\w+)'");

    private final PipelineConfig.Dbt settings;
    private final Project place;

    DbtCommand(PipelineConfig.Dbt settings, Project place) {
        this.settings = settings;
        this.place = place;
    }

    /** Runs a command such as {@code build} with a profile that holds this one target. */
    Invocation run(Workspace workspace, Target target, List<Path> sockets, Deadline deadline, List<String> arguments) {
        return runIn(workspace.projectFolder(), workspace, target, sockets, deadline, arguments);
    }

    /** The same for another project than the user's. */
    Invocation runIn(
            Path project,
            Workspace workspace,
            Target target,
            List<Path> sockets,
            Deadline deadline,
            List<String> arguments) {
        Path output = workspace.folder("target");
        Folders.delete(output.resolve(Invocation.MANIFEST));
        Folders.delete(output.resolve(Invocation.RESULTS));
        Folders.delete(output.resolve(PARSE_FILE));
        Path keptParse =
                workspace.slot().resolve("parses").resolve(Digest.of(project + workspace.parseKey() + target.name()));
        if (Files.exists(keptParse)) {
            Disk.copy(keptParse, output.resolve(PARSE_FILE));
        }
        List<String> all = new ArrayList<>(arguments);
        all.addAll(profileArguments(workspace, target));
        all.addAll(List.of("--target-path", output.toString(), "--write-json", "--no-fail-fast", "--partial-parse"));
        Invocation invocation =
                Invocation.of(execute(project, workspace, target.adapter(), sockets, all, deadline), workspace);
        if (invocation.manifest() != null && Files.exists(output.resolve(PARSE_FILE))) {
            keep(output.resolve(PARSE_FILE), keptParse);
        }
        if (invocation.results().isEmpty() && !invocation.succeeded()) {
            throwUnlessTheCodeIsAtFault(invocation, workspace.clearance().isPresent(), deadline);
        }
        return invocation;
    }

    void deps(Workspace workspace, Deadline deadline) {
        Map<String, String> environment = environment(workspace);
        environment.putAll(ChildEnvironment.proxies(place.environment()));
        Path project = workspace.projectFolder();
        List<String> command = commandLine(
                List.of(Toolchain.executable(workspace.project(), place).toString()),
                List.of("deps"),
                project,
                workspace);
        Invocation invocation =
                Invocation.of(new ChildProcess(command, project, environment, deadline.left()).run(), workspace);
        if (!invocation.succeeded()) {
            throw new OutsideFailureException(
                    "Cannot install the project's dbt packages; run dbt deps in the work tree. "
                            + (invocation.timedOut() ? deadline.exceeded() : invocation.failure()));
        }
    }

    private static void keep(Path parse, Path as) {
        List<Path> kept = Disk.entries(requireNonNull(as.getParent()));
        if (kept.size() >= KEPT_PARSES) {
            kept.stream()
                    .min(Comparator.comparingLong(file -> file.toFile().lastModified()))
                    .ifPresent(Folders::delete);
        }
        Disk.copy(parse, as);
    }

    private List<String> profileArguments(Workspace workspace, Target target) {
        String name = Profile.find(workspace.project(), place).name();
        ObjectNode profiles = JsonNodeFactory.instance.objectNode();
        profiles.putObject(name)
                .put("target", target.name())
                .putObject("outputs")
                .set(target.name(), target.settings());
        Path folder = workspace.folder("profile");
        Disk.write(folder.resolve(DbtProject.PROFILES), Yamls.write(profiles));
        return List.of("--profiles-dir", folder.toString(), "--profile", name, "--target", target.name());
    }

    private ChildProcess.Result execute(
            Path project,
            Workspace workspace,
            String adapter,
            List<Path> sockets,
            List<String> arguments,
            Deadline deadline) {
        Path executable = Toolchain.executable(workspace.project(), place);
        Map<String, String> environment = environment(workspace);
        Optional<Clearance> clearance = workspace.clearance();
        List<String> dbt = clearance.isPresent() || DbtSetting.startsCold(place.environment())
                ? List.of(executable.toString())
                : ForkServers.command(executable, adapter, environment);
        ChildProcess command = new ChildProcess(
                commandLine(dbt, arguments, project, workspace), project, environment, deadline.left());
        if (clearance.isEmpty()) {
            return command.run();
        }
        return clearance
                .get()
                .sandbox()
                .run(
                        command,
                        workspace.view(sockets).withReadable(Toolchain.readableFor(executable, place, environment)));
    }

    private static List<String> commandLine(
            List<String> dbt, List<String> arguments, Path project, Workspace workspace) {
        List<String> command = new ArrayList<>(dbt);
        command.addAll(arguments);
        command.addAll(List.of(
                "--project-dir",
                project.toString(),
                "--log-path",
                workspace.folder("logs").toString()));
        command.addAll(List.of("--log-format", "json", "--no-use-colors", "--no-send-anonymous-usage-stats"));
        if (!arguments.contains("--log-level-file")) {
            command.addAll(List.of("--log-level-file", "none"));
        }
        return command;
    }

    private Map<String, String> environment(Workspace workspace) {
        Map<String, String> environment = ChildEnvironment.of(
                workspace.clearance().map(Clearance::reviewed).orElse(workspace.project()),
                settings.environment(),
                place.environment());
        if (workspace.clearance().isPresent()) {
            environment
                    .entrySet()
                    .removeIf(variable -> ChildEnvironment.isSecret(variable.getKey(), variable.getValue()));
        }
        environment.put("HOME", workspace.home().toString());
        environment.put("TMPDIR", workspace.folder("tmp").toString());
        return environment;
    }

    private void throwUnlessTheCodeIsAtFault(Invocation invocation, boolean untrusted, Deadline deadline) {
        String failure = invocation.failure();
        if (invocation.timedOut()) {
            if (invocation.lastStarted().isEmpty()) {
                throw new OutsideFailureException("dbt did not get as far as a model. " + deadline.exceeded());
            }
            return;
        }
        Matcher variable = MISSING_VARIABLE.matcher(failure);
        if (!untrusted && variable.find() && place.environment().containsKey(variable.group(1))) {
            throw new BadInputException(
                    "The dbt project needs the variable %s, which is withheld from replays; list it under dbt.environment in pipewright.yml."
                            .formatted(variable.group(1)));
        }
        if (failure.matches(
                "(?s).*(Could not find adapter type|Credentials in profile|version of dbt is not supported).*")) {
            throw new BadInputException("This dbt cannot run the project: " + failure.replaceAll("\\s+", " "));
        }
        if (!invocation.reported() || isConnectionFailure(failure)) {
            String where = untrusted
                    ? " in the sandbox (see PIPEWRIGHT_SANDBOX_READABLE and PIPEWRIGHT_SANDBOX_MEMORY_MB)"
                    : "";
            throw new OutsideFailureException("dbt failed" + where + ": " + failure);
        }
    }

    static boolean isConnectionFailure(String failure) {
        return failure.matches(
                "(?is).*(connection to server|could not connect|failed to connect|failed to download extension).*");
    }
}
