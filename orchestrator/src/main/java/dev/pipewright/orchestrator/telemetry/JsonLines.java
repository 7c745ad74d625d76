package dev.pipewright.orchestrator.telemetry;

import dev.pipewright.events.Json;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.RowValues;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jboss.logmanager.formatters.PatternFormatter;

/** A log with one JSON object a line. Such logs are shipped elsewhere, so secrets and marked row values stay out. */
public final class JsonLines extends Formatter {
    private static final Pattern CODE = Pattern.compile(
            "\\t+(?:at \\S+\\(.*\\)|\\.{3} \\d+ more)$|\\t*(?:Caused by: |Suppressed: )?[\\w.$]+(?:Exception|Error)(?:: |$)");

    private final Redaction secrets;
    private final PatternFormatter message = new PatternFormatter("%s");

    public JsonLines(Redaction secrets) {
        this.secrets = secrets;
    }

    /** Called on the thread that logs, whose step it names. */
    @Override
    public String format(LogRecord entry) {
        Map<String, String> line = line(
                entry.getInstant(),
                levelOf(entry.getLevel()),
                String.valueOf(entry.getLoggerName()),
                message.format(entry));
        Step.currentIncident().ifPresent(incident -> line.put("incident", incident));
        Optional.ofNullable(Step.traceparent())
                .map(place -> place.split("-", -1))
                .ifPresent(parts -> {
                    line.put("trace_id", parts[1]);
                    line.put("span_id", parts[2]);
                });
        if (entry.getThrown() != null) {
            StringWriter stack = new StringWriter();
            entry.getThrown().printStackTrace(new PrintWriter(stack));
            line.put("exception", clean(withValuesMarked(stack.toString())));
        }
        return Json.write(line) + "\n";
    }

    /** An entry of the audit trail, without the line's end. */
    public String audit(Instant at, String incident, String actor, String what) {
        Map<String, String> line = line(at, "INFO", "audit", what);
        if (!incident.isEmpty()) {
            line.put("incident", incident);
        }
        line.put("actor", clean(actor));
        return Json.write(line);
    }

    /** What a command says of itself, without the line's end. */
    public String plain(String level, String text) {
        return Json.write(line(Instant.now(), level, "pipewright", text));
    }

    private Map<String, String> line(Instant at, String level, String logger, String text) {
        Map<String, String> line = new LinkedHashMap<>();
        line.put("time", at.toString());
        line.put("level", level);
        line.put("logger", logger);
        line.put("message", clean(text));
        return line;
    }

    private String clean(String text) {
        return Disclosure.MASKED.apply(secrets.apply(text));
    }

    /** An engine's message may quote a row. The frames and the classes' names cannot. */
    private String withValuesMarked(String stack) {
        return secrets.apply(stack)
                .lines()
                .map(line -> {
                    Matcher code = CODE.matcher(line);
                    int end = code.lookingAt() ? code.end() : 0;
                    return line.substring(0, end) + RowValues.markIn(line.substring(end));
                })
                .collect(Collectors.joining("\n"));
    }

    private static String levelOf(Level level) {
        if (level.intValue() >= Level.SEVERE.intValue()) {
            return "ERROR";
        }
        return level.intValue() >= Level.WARNING.intValue() ? "WARN" : "INFO";
    }
}
