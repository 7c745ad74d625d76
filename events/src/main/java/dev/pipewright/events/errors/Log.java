package dev.pipewright.events.errors;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Splits an error text into lines worth reading: no colour codes, no stack frames, no source code. */
final class Log {
    private static final int MAX_LINES = 2_000;
    private static final int MAX_CHARACTERS = 256 * 1024;
    private static final int PIECE = 2_000;
    private static final int OVERLAP = 300;
    private static final int LINES_AFTER_TROUBLE = 4;

    // Every repetition here is bounded or possessive, and lines are at most PIECE long.
    private static final Pattern COLOUR = Pattern.compile(
            "(?:\\e|\\\\u001[bB]|\\\\x1[bB]|\\\\033|#033|\\^\\[)\\[[0-9;?]{0,20}[A-Za-z]|\\[[0-9][0-9;]{0,11}m(?!\\])");
    private static final Pattern PREFIX = Pattern.compile(
            "^(?:\\[?(?:\\d{4}-\\d\\d-\\d\\d[T, ]{1,2}|\\d\\d/\\d\\d/\\d\\d )?"
                    + "\\d\\d:\\d\\d:\\d\\d[\\d.,:+Z-]{0,16}(?: UTC)?\\]?(?: \\{[^}]{1,80}\\})?(?: [A-Z]{4,8} -)? ?){1,3}");
    private static final Pattern PYTHON_FRAME = Pattern.compile("File \"[^\"]++\", line \\d");
    private static final Pattern FRAME = Pattern.compile(
            "^\\s*+(?:at [\\w$./<>]++ ?\\(|\\.\\.\\. \\d++ more|[\\^~]++\\s*+$|-++> ++\\d++ |raise \\w++[.(])");
    private static final Pattern ECHO = Pattern.compile(
            "(?i)^(?:LINE \\d++:|\\[SQL:|\\[parameters:|hint:|did you mean|candidate \\w++:|--|/\\*|, ?\\w"
                    + "|(?:select|from|where|with|when|case|and|(?:left |inner )?join|group by|order by) (?!.*(?:error|failed|exception|denied|clause)))");
    private static final Pattern ROUTINE =
            Pattern.compile("^.{0,80}?(?:\\b(?:INFO|DEBUG|WARN|WARNING|NOTICE)\\b|Warning:)");
    private static final Pattern FAILURE = Pattern.compile("ERROR|CRITICAL|FATAL|FAIL|Error\\b|Exception\\b");
    private static final Pattern RETRY = Pattern.compile("(?i)\\b(?:retrying|will retry|ignoring|ignored)\\b");
    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Cntrl}\\u00a0]++");
    private static final List<String> TROUBLE = List.of("rror", "ERROR", "xception", "FATAL", "ail", "FAIL", "ORA-");

    private Log() {}

    static List<LogLine> lines(String text) {
        List<LogLine> lines = new ArrayList<>();
        int cause = 0;
        int frameColumn = -1;
        boolean wrapperFollows = false;
        for (String piece : bounded(pieces(text))) {
            String body = piece.substring(prefixLength(piece));
            // Python indents source code under its frame, whatever prefix the logger puts before both.
            boolean sourceCode = frameColumn >= 0 && body.startsWith("  ", frameColumn);
            Matcher frame = PYTHON_FRAME.matcher(body);
            if (frame.find()) {
                frameColumn = frame.start();
                // A trace that was flattened to one line still ends in its message.
                sourceCode = !body.contains("Error: ") && !body.contains("Exception: ");
            } else if (!sourceCode) {
                frameColumn = -1;
            }
            String line = singleSpaced(body);
            if (sourceCode || line.isEmpty() || (FRAME.matcher(body).find() && !line.contains("Caused by"))) {
                continue;
            }
            if (line.contains("was the direct cause of")) {
                wrapperFollows = true;
            } else if (line.contains("Traceback (most recent call last)")) {
                cause += wrapperFollows ? 0 : 1;
                wrapperFollows = false;
            } else if (line.contains("Caused by")) {
                cause++;
            }
            lines.add(new LogLine(lines.size(), line, line.toLowerCase(Locale.ROOT), role(piece, line), cause));
        }
        return lines;
    }

    private static String singleSpaced(String text) {
        String line = text.strip();
        for (int at = 0; at < line.length(); at++) {
            char character = line.charAt(at);
            if (character < ' ' || character > '~' || (character == ' ' && line.charAt(at + 1) == ' ')) {
                return SPACES.matcher(line).replaceAll(" ").strip();
            }
        }
        return line;
    }

    /** Each line joined to the next, for messages that a terminal or a logger has wrapped. */
    static List<LogLine> unwrapped(List<LogLine> lines) {
        return IntStream.range(1, lines.size())
                .filter(i -> lines.get(i).role() == lines.get(i - 1).role())
                .mapToObj(i -> lines.get(i - 1).joinedTo(lines.get(i)))
                .toList();
    }

    /** How much of the line is the logger's time stamp. */
    static int prefixLength(String line) {
        Matcher prefix = PREFIX.matcher(line);
        return prefix.lookingAt() ? prefix.end() : 0;
    }

    static boolean reportsFailure(String line) {
        return FAILURE.matcher(line).find();
    }

    private static LogLine.Role role(String withPrefix, String line) {
        if (ECHO.matcher(line).find()) {
            return LogLine.Role.ECHO;
        }
        boolean routine = mentionsALevel(withPrefix)
                && ROUTINE.matcher(withPrefix).find()
                && (!reportsFailure(line) || RETRY.matcher(line).find());
        return routine ? LogLine.Role.ROUTINE : LogLine.Role.MESSAGE;
    }

    /** Far quicker than {@link #ROUTINE}, which most lines do not match. */
    private static boolean mentionsALevel(String line) {
        return line.contains("INFO")
                || line.contains("DEBUG")
                || line.contains("WARN")
                || line.contains("NOTICE")
                || line.contains("Warning:");
    }

    /** Undoes the escaping of a message quoted inside JSON or a Python repr, and cuts long lines up. */
    static List<String> pieces(String text) {
        String plain = withoutColours(text)
                .replace("\\\\", "\\")
                .replace("\\r\\n", "\n")
                .replace("\\n", "\n")
                .replace("\\t", "\t")
                .replace("\\\"", "\"")
                .replace("\\'", "'")
                .replace('‘', '\'')
                .replace('’', '\'')
                .replace('“', '"')
                .replace('”', '"');
        List<String> pieces = new ArrayList<>();
        plain.lines().forEach(line -> {
            for (int from = 0; from == 0 || from + OVERLAP < line.length(); from += PIECE - OVERLAP) {
                pieces.add(line.substring(from, Math.min(line.length(), from + PIECE)));
            }
        });
        return pieces;
    }

    /** Line by line, because most have no code and the pattern is slow on megabytes. */
    private static String withoutColours(String text) {
        return text.lines()
                .map(line -> line.indexOf('[') < 0 ? line : COLOUR.matcher(line).replaceAll(""))
                .collect(joining("\n"));
    }

    /** Of a long log, the lines that mention trouble and those just after; of too many, the first and the last. */
    static List<String> bounded(List<String> lines) {
        if (fitting(lines, 1) == lines.size()) {
            return lines;
        }
        List<String> kept = new ArrayList<>();
        int keepUntil = LINES_AFTER_TROUBLE;
        for (int i = 0; i < lines.size(); i++) {
            if (TROUBLE.stream().anyMatch(lines.get(i)::contains)) {
                keepUntil = i + LINES_AFTER_TROUBLE;
            }
            if (i <= keepUntil || i >= lines.size() - LINES_AFTER_TROUBLE) {
                kept.add(lines.get(i));
            }
        }
        int head = fitting(kept, 2);
        List<String> rest = new ArrayList<>(kept.subList(head, kept.size()));
        Collections.reverse(rest);
        kept.subList(head, kept.size() - fitting(rest, 2)).clear();
        return kept;
    }

    /** How many leading lines fit in one of so many shares of the limits. */
    private static int fitting(List<String> lines, int shares) {
        int count = 0;
        for (int size = 0; count < Math.min(lines.size(), MAX_LINES / shares) && size < MAX_CHARACTERS / shares; ) {
            size += lines.get(count++).length();
        }
        return count;
    }
}
