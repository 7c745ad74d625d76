package dev.pipewright.integrations.spark;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Says why and where a script failed, without stack traces, plans or scratch paths. */
final class Failure {
    private static final int LONGEST = 4000;
    private static final Pattern NOISE =
            Pattern.compile("\\n\\s*JVM stacktrace:|\\n\\tat |;\\n['\\w!]|\\nDriver stacktrace|\\n== DataFrame ==");
    private static final Pattern WRAPPERS =
            Pattern.compile("(?s)^.*?Job aborted due to stage failure.*?executor \\w+\\): (?:[\\w.]+\\.)?");
    private static final Pattern ERROR_CLASS = Pattern.compile("\\[(?!TASK_WRITE_FAILED)[A-Z_.]+\\]");
    private static final Pattern PYTHON_ERROR = Pattern.compile("(?m)^[\\w.]+(?:Error|Exception)\\b.*");
    private static final Pattern SQL_LINE = Pattern.compile("\\bline (\\d{1,9}),? pos(?:ition)? \\d+");
    private static final Pattern SQL_EXCERPT =
            Pattern.compile("== SQL \\(line [^)]*\\) ==\\n(?:\\.\\.\\.)?(.+?)(?:\\.\\.\\.)?\\n");
    private static final Pattern LOST = Pattern.compile("Py4JNetworkError|RetriesExceeded|OutOfMemoryError");
    private static final Pattern LOST_TEXT = Pattern.compile(
            "StatusCode\\.UNAVAILABLE|RETRIES_EXCEEDED|SparkContext (was|has been) shut|stopped SparkContext");

    private final JsonNode report;
    private final String type;
    private final String text;

    Failure(JsonNode report) {
        this.report = report;
        JsonNode cause = report.path("causes").path(0);
        for (JsonNode next : report.path("causes")) {
            if (!ERROR_CLASS.matcher(cause.path(1).asText()).lookingAt()) {
                cause = next;
            }
        }
        this.type = cause.path(0).asText();
        this.text = cause.path(1).asText();
    }

    /** Whether Spark itself is gone or unfit, which may be no fault of the script's. */
    boolean lostEngine() {
        return LOST.matcher(type).matches() || LOST_TEXT.matcher(text).find();
    }

    String message() {
        String said = type.equals("PythonException")
                ? PYTHON_ERROR
                        .matcher(text)
                        .results()
                        .reduce((earlier, later) -> later)
                        .map(MatchResult::group)
                        .orElse(text)
                : text;
        String plain = NOISE.split(WRAPPERS.matcher(said.strip()).replaceFirst(""), 2)[0]
                .replaceAll("`?pipewright_(frame_)?\\d+`?( AS |\\.)?", "")
                .replaceAll("[^\\s'\"]*/pipewright-spark-\\d+/\\w+/(run-[\\d-]+/?)?", "")
                .strip();
        return type + ": " + plain.substring(0, Math.min(plain.length(), LONGEST));
    }

    /** The most exact place that is known: in the SQL, where a column was built, or else of the failing call. */
    int line(String path, String script, String lastSql) {
        int called = report.path("lines").path(report.path("lines").size() - 1).asInt();
        Matcher built = Pattern.compile(
                        "(?:was called from\\s+%1$s:|File \"%1$s\", line )(\\d{1,9})".formatted(Pattern.quote(path)))
                .matcher(text);
        Matcher excerpt = SQL_EXCERPT.matcher(text);
        Matcher place = SQL_LINE.matcher(text);
        if (report.path("inSql").asBoolean() && place.find()) {
            int skipped = Math.max(0, Integer.parseInt(place.group(1)) - 1);
            Optional<Integer> line =
                    lastSql.lines().skip(skipped).findFirst().flatMap(sql -> nearest(script, sql, called + skipped));
            if (line.isPresent()) {
                return line.get();
            }
        }
        return excerpt.find()
                ? nearest(script, excerpt.group(1), called).orElse(called)
                : built.find() ? Integer.parseInt(built.group(1)) : called;
    }

    private static Optional<Integer> nearest(String script, String part, int guess) {
        List<String> lines = script.lines().toList();
        return IntStream.rangeClosed(1, lines.size())
                .filter(line -> !part.isBlank() && lines.get(line - 1).contains(part.strip()))
                .boxed()
                .min(Comparator.comparingInt(line -> Math.abs(line - guess)));
    }
}
