package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.telemetry.JsonLines;
import dev.pipewright.orchestrator.telemetry.Redaction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.jboss.logmanager.formatters.PatternFormatter;

/** Warnings go to standard error. The embedded servers talk a great deal while healthy, so only their errors do. */
final class Logs {
    private static final Pattern SERVERS = Pattern.compile(
            "(kafka|org\\.apache\\.kafka|state\\.change|com\\.zaxxer|org\\.flywaydb|org\\.eclipse\\.jgit).*");

    /** Kafka's late heartbeats and slow steps on a busy machine, which harm nothing; and JGit's notes, where no home can be written to. */
    private static final Pattern HARMLESS =
            Pattern.compile("Timed out heartbeat|Exceptionally slow controller event|/jgit/config");

    /** Held, since a logger that nobody holds forgets its level. */
    private static final Logger OURS = Logger.getLogger("dev.pipewright");

    private static Optional<JsonLines> json = Optional.empty();

    private Logs() {}

    /** Present when standard error is to hold JSON lines. */
    static Optional<JsonLines> json() {
        return json;
    }

    static void requireKnownFormat() {
        if (!List.of("text", "json").contains(format())) {
            throw new BadInputException(
                    Setting.PIPEWRIGHT_LOG_FORMAT + " must be text or json, not '" + format() + "'");
        }
    }

    private static String format() {
        return Setting.PIPEWRIGHT_LOG_FORMAT.in(System.getenv()).orElseThrow().toLowerCase(Locale.ROOT);
    }

    private static Formatter text(boolean debug) {
        PatternFormatter plain =
                new PatternFormatter(debug ? "%d{HH:mm:ss.SSS} %p %c: %s%e%n" : "%d{HH:mm:ss} %p %s%e%n");
        return new Formatter() {
            @Override
            public String format(LogRecord entry) {
                return new Redaction(System.getenv()).apply(plain.format(entry));
            }
        };
    }

    static void toStandardError(boolean debug) {
        Logger root = Logger.getLogger("");
        for (Handler buffering : root.getHandlers()) {
            root.removeHandler(buffering);
        }
        ConsoleHandler console = new ConsoleHandler() {
            /** Not a filter, since Quarkus replaces those with its own when it starts. */
            @Override
            public boolean isLoggable(LogRecord entry) {
                return (debug || isWorthShowing(entry)) && super.isLoggable(entry);
            }
        };
        if (format().equals("json")) {
            json = Optional.of(new JsonLines(new Redaction(System.getenv())));
            OURS.setLevel(Level.INFO);
        }
        console.setFormatter(json.isPresent() ? json.get() : text(debug));
        Thread.setDefaultUncaughtExceptionHandler(
                (thread, failure) -> OURS.log(Level.SEVERE, "The thread '" + thread.getName() + "' has died", failure));
        root.addHandler(console);
        root.setLevel(debug ? Level.INFO : Level.WARNING);
    }

    private static boolean isWorthShowing(LogRecord entry) {
        if (HARMLESS.matcher(String.valueOf(entry.getMessage())).find()) {
            return false;
        }
        return !SERVERS.matcher(String.valueOf(entry.getLoggerName())).matches()
                || entry.getLevel().intValue() >= Level.SEVERE.intValue();
    }
}
