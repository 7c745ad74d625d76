package dev.pipewright.events.errors;

import dev.pipewright.events.Category;
import dev.pipewright.events.Signal;
import java.util.regex.Pattern;

/** What a signal claims, before any replay. */
public final class SignalReader {
    private static final String COULD_NOT_RUN = "The check could not run: ";
    /** Other messages describe data, in words such as "duplicate" and "null" that errors use too. */
    private static final Pattern ERROR =
            Pattern.compile(COULD_NOT_RUN + "|\\s*+(?:Database|Runtime|Compilation) Error");

    private static final Pattern FRESHNESS = Pattern.compile("^(?i:(?:source[ _])?freshness\\b)|Stale|Freshness");
    private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]{0,20}m");
    private static final Pattern SPACES = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\s]+");
    private static final int MAX_LINE = 300;

    private SignalReader() {}

    /** The message of an alert whose check ended in this error, so that it is read as one. */
    public static String couldNotRun(String error) {
        return ERROR.matcher(error).lookingAt() ? error : COULD_NOT_RUN + (error.isBlank() ? "no reason given" : error);
    }

    public static Reading read(Signal signal) {
        if (signal instanceof Signal.PipelineFailed failed) {
            return ErrorReader.read(failed.error());
        }
        if (signal instanceof Signal.QualityAlerted alert) {
            return read(alert);
        }
        if (signal instanceof Signal.InvestigationRequested request) {
            String reason = request.reason().isBlank() ? "an investigation was requested" : request.reason();
            return new Reading(Category.UNKNOWN, null, null, line(reason));
        }
        if (signal instanceof Signal.SchemaChanged change) {
            String ddl = change.ddl() == null ? "its schema changed" : change.ddl();
            String table = change.dataset().replaceAll("[\"`\\[\\]]", "");
            return new Reading(Category.UNKNOWN, null, table.substring(table.lastIndexOf('.') + 1), line(ddl));
        }
        return new Reading(Category.UNKNOWN, null, null, "no trouble was reported");
    }

    private static Reading read(Signal.QualityAlerted alert) {

        if (ERROR.matcher(alert.message()).lookingAt()) {
            Reading error = ErrorReader.read(alert.message());
            return new Reading(
                    error.category() == Category.UNKNOWN ? Category.QUALITY_FAILURE : error.category(),
                    error.column() == null ? alert.column() : error.column(),
                    error.relation(),
                    line(alert.check() + ": " + error.line()));
        }
        boolean stale = FRESHNESS.matcher(alert.check()).find();
        return new Reading(
                stale ? Category.MISSING_INPUT : Category.QUALITY_FAILURE,
                alert.column(),
                null,
                line(alert.check() + ": " + alert.message()));
    }

    private static String line(String text) {
        String line = SPACES.matcher(COLOUR.matcher(text).replaceAll(""))
                .replaceAll(" ")
                .strip();
        return line.codePointCount(0, line.length()) <= MAX_LINE
                ? line
                : line.substring(0, line.offsetByCodePoints(0, MAX_LINE - 1)) + "…";
    }
}
