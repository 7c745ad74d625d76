package dev.pipewright.events.decode;

import dev.pipewright.events.Category;
import dev.pipewright.events.errors.ErrorReader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Whether a plain text tells of a failure. All repetitions in the patterns are bounded or possessive. */
enum LogVerdict {
    FAILED,
    /** Nothing went wrong, or what did was overcome. */
    HEALTHY,
    /** Worded as a complaint, though as none that we know. */
    COMPLAINS;

    private static final int LINES_SNIFFED = 1_000;
    private static final Pattern LOGGED =
            Pattern.compile("^.{0,60}?(?:\\d\\d:\\d\\d:\\d\\d|\\b(?:INFO|DEBUG|WARN|WARNING)\\b)");
    private static final Pattern LEVEL = Pattern.compile(
            "\\b(?:(INFO|DEBUG|TRACE|WARN|WARNING|NOTICE)|ERROR|FATAL|CRITICAL|SEVERE)\\b|(\\[(?:info|debug|warn) ?\\]|level=(?:info|debug|warn)|Warning:)");
    private static final Pattern FAILURE = Pattern.compile(
            "(?i:(?<![\\w./-])(?:errors?|errored|exception|fail|failed|failure|fatal|critical|severe|panic|traceback|aborted|killed"
                    + "|segmentation fault|(?:exit|return) (?:code|status):? -?[1-9]\\d{0,2})(?![\\w/=-]|\\.\\w))"
                    + "|[a-zA-Z](?:Error|Exception)\\b|\\bORA-\\d{5}|\\bSQLSTATE\\b|\\bMsg \\d{1,6}, Level 1[1-9]");
    /** Counts of nothing, and settings. */
    private static final Pattern HARMLESS = Pattern.compile(
            "(?i)\\b(?:0|no|(?<!by )zero|without) (?:\\w{1,12} )?(?:errors?|failures?|failed|exceptions?)\\b"
                    + "|\\b(?:errors?|failures?|failed|fail)\"? ?[:=] ?(?:0|none|null|false|\\[\\])(?![\\w.])|\\bon[ _-](?:error|failure)\\b");

    private static final Pattern SUCCESS = Pattern.compile(
            "(?i)\\b(?:success|successful|successfully|succeeded|completed?|finished|done|passed|ok|return code 0)\\b");
    /** What dbt, Airflow and Spark on YARN write last about a run that went well. */
    private static final Pattern PASSED = Pattern.compile(
            "Completed successfully|Done\\. PASS=\\d++ WARN=\\d++ ERROR=0|Marking task as SUCCESS|status: SUCCEEDED");
    /** What they write, at whatever level, about one that did not. */
    private static final Pattern GAVE_UP =
            Pattern.compile("Marking task as FAILED|status: FAILED|\\bERROR=[1-9]\\d{0,5} SKIP"
                    + "|(?:Error|Failure) in (?:model|seed|snapshot|test) ");

    private static final Pattern COMPLAINT = Pattern.compile(
            "(?i)n't\\b|\\berr\\b|\\b(?:no|not|cannot|must|only|too|already|requires?d?|expect(?:ed|s|ing)|missing|bad|wrong"
                    + "|un(?!it|ion|der|til)\\w{3,20}|in(?:valid|correct|compatible|sufficient|consistent)|illegal|mismatch\\w{0,2}|malformed|corrupt\\w{0,3}"
                    + "|denied|refused|rejected|exceed\\w{0,3}|reached|violat\\w{1,4}|conflict\\w{0,3}|cancel\\w{0,4}|terminat\\w{1,4}"
                    + "|abort\\w{0,3}|crash\\w{0,3}|lost|broken|closed|expired|disabled|detected|dumped|timed out|ambiguous|stale|overflow|problem|empty)\\b");

    static LogVerdict of(String text) {
        boolean routine = false;
        boolean failed = false;
        boolean mentioned = false;
        boolean complained = false;
        StringBuilder sinceSuccess = new StringBuilder();
        for (String plain : ErrorReader.linesWorthReading(text)) {
            if (GAVE_UP.matcher(plain).find()) {
                return FAILED;
            }
            String line = HARMLESS.matcher(plain).replaceAll("");
            boolean stamped = LOGGED.matcher(line).find();
            Matcher level = LEVEL.matcher(line);
            // A trace belongs to the line that it follows.
            routine = level.find() ? level.group(1) != null || level.group(2) != null : routine && !stamped;
            boolean failure = FAILURE.matcher(line).find();
            boolean complaint = COMPLAINT.matcher(line).find();
            boolean passed = PASSED.matcher(plain).find();
            failed = !passed && (failed || (failure && !routine));
            // What is said below error level counts only if no success follows it.
            if (passed
                    || (stamped
                            && !failure
                            && !complaint
                            && SUCCESS.matcher(line).find())) {
                mentioned = false;
                complained = false;
                sinceSuccess.setLength(0);
            } else {
                mentioned |= failure;
                complained |= complaint && !routine;
                sinceSuccess.append(line).append('\n');
            }
        }
        if (failed || mentioned || ErrorReader.recognises(sinceSuccess.toString())) {
            return FAILED;
        }
        boolean suggestive = !isLaidOutAsLog(text)
                && ErrorReader.read(sinceSuccess.toString()).category() != Category.UNKNOWN;
        return complained || suggestive ? COMPLAINS : HEALTHY;
    }

    /** Whether any line has a time or a level. */
    static boolean isLaidOutAsLog(String text) {
        return text.lines()
                .limit(LINES_SNIFFED)
                .anyMatch(line -> LOGGED.matcher(line).find());
    }
}
