package dev.pipewright.orchestrator.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line. An expected error is one sentence and an exit code; a stack trace needs {@code --debug}. */
@QuarkusMain
@Command(
        name = "pipewright",
        description = "On call for data pipelines: finds the cause of a failure and offers a proven fix.",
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
            DiffCommand.class
        })
public final class Main {
    static final int BAD_INPUT = 2;
    static final int FAILURE = 3;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(names = "--debug", scope = ScopeType.INHERIT, description = "Show stack traces and the servers' logs.")
    boolean debug;

    public static void main(String... arguments) {
        List<String> given = List.of(arguments);
        Logs.toStandardError(given.contains("--debug"));
        // Libraries that print must not get into the one JSON document.
        PrintWriter out = new PrintWriter(System.out, true, UTF_8);
        System.setOut(System.err);
        CommandLine commands = new CommandLine(new Main())
                .setOut(out)
                .setErr(new PrintWriter(System.err, true, UTF_8))
                .setExpandAtFiles(false)
                .setExecutionStrategy(Main::execute)
                .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, command, given));
        int code = commands.execute(arguments);
        out.flush();
        System.exit(code);
    }

    private static int execute(CommandLine.ParseResult parsed) {
        try {
            Logs.requireKnownFormat();
        } catch (BadInputException e) {
            throw new CommandLine.ExecutionException(parsed.commandSpec().commandLine(), "Bad settings", e);
        }
        return new CommandLine.RunLast().execute(parsed);
    }

    private static int report(Exception failure, CommandLine command, List<String> arguments) {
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
