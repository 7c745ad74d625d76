package dev.pipewright.orchestrator.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.Release;
import dev.pipewright.integrations.data.NativeLibrary;
import dev.pipewright.orchestrator.doctor.VariableNames;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line. An expected error is one sentence and an exit code; a stack trace needs {@code --debug}. */
@QuarkusMain
@Command(
        name = "pipewright",
        description = "On call for data pipelines: finds the cause of a failure and offers a proven fix.",
        versionProvider = Main.Version.class,
        footer = """

            Start with 'pipewright demo', or with 'pipewright init' in your pipeline's repository.
            'pipewright COMMAND --help' explains a command, and docs/commands.md all of them.

            Exit codes:
              0  Done
              1  The tables differ, or scripts remain unvalidated
              2  Bad input or usage
              3  Our own or an outside failure""",
        subcommands = {
            DemoCommand.class,
            InitCommand.class,
            DoctorCommand.class,
            SnapshotCommand.class,
            TriageCommand.class,
            ValidateCommand.class,
            ServeCommand.class,
            SwitchCommand.Pause.class,
            SwitchCommand.Resume.class,
            BackupCommand.class,
            RestoreCommand.class,
            McpCommand.class,
            RunCommand.class,
            ExplainCommand.class,
            DiffCommand.class,
            CompletionCommand.class
        })
public final class Main {
    static final int BAD_INPUT = 2;
    static final int FAILURE = 3;
    private static final int HELP_WIDTH = 100;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(names = "--debug", scope = ScopeType.INHERIT, description = "Show stack traces and the servers' logs.")
    boolean debug;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"pipewright " + Release.VERSION};
        }
    }

    public static void main(String... arguments) {
        if (arguments.length > 0 && arguments[0].equals("diff")) {
            NativeLibrary.loadInBackground();
        }
        mendUnknownHome();
        Logs.toStandardError(List.of(arguments).contains("--debug"));
        // Libraries that print must not get into the one JSON document.
        PrintWriter out = new PrintWriter(System.out, true, UTF_8);
        System.setOut(System.err);
        int code = run(out, new PrintWriter(System.err, true, UTF_8), arguments);
        out.flush();
        System.exit(code);
    }

    static int run(PrintWriter out, PrintWriter err, String... arguments) {
        List<String> given = List.of(arguments);
        CommandLine commands = new CommandLine(new Main())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(HELP_WIDTH)
                .setExecutionStrategy(Main::execute)
                .setParameterExceptionHandler((mistake, all) ->
                        report(new BadInputException(UsageMistake.describe(mistake)), mistake.getCommandLine(), given))
                .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, command, given));
        if (given.isEmpty()) {
            commands.usage(err);
            return BAD_INPUT;
        }
        try {
            return commands.execute(arguments);
        } catch (VirtualMachineError | LinkageError failure) {
            // The JVM's own exit code for these is 1, which here means that tables differ.
            return report(failure, commands, given);
        }
    }

    /** For a user id without a name, as in many containers, Java 17 takes the home for "?" in the current folder. */
    private static void mendUnknownHome() {
        if (!System.getProperty("user.home").startsWith("/")) {
            System.setProperty("user.home", System.getenv().getOrDefault("HOME", "/"));
        }
    }

    private static int execute(CommandLine.ParseResult parsed) {
        try {
            Logs.requireKnownFormat();
        } catch (BadInputException e) {
            throw new CommandLine.ExecutionException(parsed.commandSpec().commandLine(), "Bad settings", e);
        }
        if (parsed.hasSubcommand() && !(parsed.subcommand().commandSpec().userObject() instanceof DoctorCommand)) {
            VariableNames.warnings(System.getenv()).forEach(LoggerFactory.getLogger(Main.class)::warn);
        }
        return new CommandLine.RunLast().execute(parsed);
    }

    private static int report(Throwable failure, CommandLine command, List<String> arguments) {
        boolean expected = failure instanceof BadInputException || failure instanceof OutsideFailureException;
        String message =
                Secrets.redact(expected ? String.valueOf(failure.getMessage()) : failure + " (--debug shows where)");
        command.getErr()
                .println(Logs.json().map(lines -> lines.plain("ERROR", message)).orElse("pipewright: " + message));
        if (arguments.contains("--debug")) {
            failure.printStackTrace(command.getErr());
        }
        if (arguments.contains("--json")) {
            command.getOut().println(Json.write(Map.of("error", message)));
        }
        return failure instanceof BadInputException ? BAD_INPUT : FAILURE;
    }
}
