package dev.pipewright.integrations.sandbox;

import static dev.pipewright.integrations.sandbox.SandboxSetting.PIPEWRIGHT_ALLOW_UNSANDBOXED;
import static dev.pipewright.integrations.sandbox.SandboxSetting.PIPEWRIGHT_SANDBOX_COMMAND;
import static dev.pipewright.integrations.sandbox.SandboxSetting.PIPEWRIGHT_SANDBOX_MEMORY_MB;
import static dev.pipewright.integrations.sandbox.SandboxSetting.PIPEWRIGHT_SANDBOX_READABLE;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.ChildProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Runs code that a model or an outside caller touched: with no network, a {@link View} of the files, and caps on time and memory. */
public final class Sandbox {
    private static final String SUBJECT = "Sandbox";
    private static final String OPT_IN = PIPEWRIGHT_ALLOW_UNSANDBOXED + "=true";
    private static final String INSTALL =
            "Install bubblewrap, or set " + PIPEWRIGHT_SANDBOX_COMMAND + " to a container command";
    private static final Duration TRIAL_TIME = Duration.ofMinutes(2);

    /** The caps are set inside, so they also hold in a container that outlives its client. */
    private static final String CAPPED =
            "ulimit -d \"$1\" && ulimit -c 0 && cd \"$2\" && shift 2 && exec timeout -s KILL \"$@\"";

    /** Launchers that have worked. One that has not is tried again, so that installing it needs no restart. */
    private static final Set<List<Object>> WORKING = ConcurrentHashMap.newKeySet();

    private final Map<String, String> environment;
    private final @Nullable String unfit;

    /** Takes the service's environment. A mistaken setting is reported on first use. */
    public Sandbox(Map<String, String> environment) {
        this(environment, null);
    }

    private Sandbox(Map<String, String> environment, @Nullable String unfit) {
        this.environment = environment;
        this.unfit = unfit;
    }

    /** For work that no sandbox can hold, which therefore runs only on opt-in. The reason is a clause. */
    public Sandbox unfitBecause(String reason) {
        return new Sandbox(environment, reason);
    }

    /** Why untrusted code cannot run and how to mend that; empty when it can, be it by opt-in. */
    public Optional<String> refusal() {
        try {
            return obstacle()
                    .filter(obstacle -> !optedIn())
                    .map(obstacle ->
                            "Code that a model or an outside caller wrote runs only in a sandbox, and %s. %s %s to run it with Pipewright's own rights."
                                    .formatted(obstacle, unfit == null ? INSTALL + "; or set" : "Set", OPT_IN));
        } catch (BadInputException mistakenSetting) {
            return Optional.of(String.valueOf(mistakenSetting.getMessage()));
        }
    }

    /** Throws the refusal, if there is one. Gives what a reader of the proof must know about where the code runs. */
    public List<String> admit() {
        refusal().ifPresent(refusal -> {
            throw new BadInputException(refusal);
        });
        return obstacle().stream()
                .map(obstacle -> "This code ran without a sandbox, as %s allows: %s.".formatted(OPT_IN, obstacle))
                .toList();
    }

    public ChildProcess.Result run(ChildProcess command, View view) {
        ChildProcess.Result result = confine(command, view).run();
        view.removeTraps();
        return result;
    }

    /** For a caller that talks to the process, and calls {@link View#removeTraps} when it has ended. */
    public ChildProcess confine(ChildProcess command, View view) {
        List<Path> lent = PIPEWRIGHT_SANDBOX_READABLE.listIn(environment).stream()
                .map(Path::of)
                .toList();
        return admit().isEmpty() ? launched(command, view.withReadable(lent)) : command;
    }

    public int memoryMegabytes() {
        return PIPEWRIGHT_SANDBOX_MEMORY_MB.numberIn(environment, 99_999_999).orElseThrow();
    }

    /** Only a warning when there is none, since rules repair without one. */
    public List<Checkup> checkups() {
        try {
            String effect = optedIn() ? "runs with Pipewright's own rights" : "is not run";
            String remedy = unfit == null ? INSTALL + "." : OPT_IN + " decides whether it runs.";
            return List.of(obstacle()
                    .map(obstacle ->
                            Checkup.warning(SUBJECT, "Code that a model wrote " + effect + ": " + obstacle, remedy))
                    .orElseGet(
                            () -> Checkup.ok(SUBJECT, launcher().name() + ", " + memoryMegabytes() + " MB a process")));
        } catch (BadInputException e) {
            return List.of(Checkup.failed(SUBJECT, String.valueOf(e.getMessage()), "Correct the setting."));
        }
    }

    private boolean optedIn() {
        String value = PIPEWRIGHT_ALLOW_UNSANDBOXED.in(environment).orElseThrow();
        if (!value.matches("true|false")) {
            throw new BadInputException(PIPEWRIGHT_ALLOW_UNSANDBOXED + " must be true or false, not '" + value + "'");
        }
        return value.equals("true");
    }

    private Launcher launcher() {
        return PIPEWRIGHT_SANDBOX_COMMAND
                .in(environment)
                .<Launcher>map(ContainerCommand::new)
                .orElseGet(Bubblewrap::new);
    }

    /** Being installed is not enough: many containers forbid the namespaces that bubblewrap needs. */
    private Optional<String> obstacle() {
        List<Object> setup = List.of(launcher(), path(), memoryMegabytes());
        if (unfit != null || WORKING.contains(setup)) {
            return Optional.ofNullable(unfit);
        }
        Path folder = Folders.createInside(Path.of(System.getProperty("java.io.tmpdir")), "pipewright-sandbox");
        try {
            ChildProcess nothing = new ChildProcess(List.of("/bin/sh", "-c", ":"), folder, Map.of(), TRIAL_TIME);
            ChildProcess.Result trial =
                    launched(nothing, new View(List.of(folder), List.of())).run();
            if (trial.succeeded()) {
                WORKING.add(setup);
                return Optional.empty();
            }
            return Optional.of(launcher().name() + " does not work here ("
                    + trial.output().strip().lines().findFirst().orElse("exit code " + trial.exitCode()) + ")");
        } finally {
            Folders.delete(folder);
        }
    }

    private ChildProcess launched(ChildProcess command, View view) {
        Path folder = command.folder().toAbsolutePath();
        List<String> words = new ArrayList<>(List.of("/usr/bin/env"));
        words.addAll(launcher().prefix(view, folder, memoryMegabytes()));
        words.addAll(List.of("/usr/bin/env", "PATH=/usr/bin:/bin", "/bin/sh", "-c", CAPPED, "sandbox"));
        words.addAll(List.of(String.valueOf(memoryMegabytes() * 1024L), folder.toString()));
        words.addAll(List.of(String.valueOf(command.timeLimit().toSeconds() + 2), "/usr/bin/env", "-i"));
        command.environment().forEach((name, value) -> words.add(name + "=" + value));
        words.addAll(command.command());
        return new ChildProcess(words, folder, launcherEnvironment(), command.timeLimit());
    }

    /** Bubblewrap's own variables can be read from inside, so it gets none; a container client needs some to find its engine. */
    private Map<String, String> launcherEnvironment() {
        Map<String, String> own = new HashMap<>(Map.of("PATH", path()));
        if (launcher() instanceof ContainerCommand) {
            environment.forEach((name, value) -> {
                if (name.matches(
                        "HOME|XDG_\\w+|(DOCKER|CONTAINERS?)_(HOST|CONTEXT|CONFIG|CONF|CERT_PATH|TLS_VERIFY)")) {
                    own.put(name, value);
                }
            });
        }
        return own;
    }

    private String path() {
        return environment.getOrDefault("PATH", "/usr/local/bin:/usr/bin:/bin");
    }
}
