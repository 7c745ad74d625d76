package dev.pipewright.events.errors;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The row values in one line. Every repetition in these patterns is bounded or possessive, since a line can be huge. */
final class LineValues {
    /** What the line is about decides how much of it is taken on trust. */
    enum Caution {
        /** A message about code: what it quotes are names. */
        NAMES,
        /** Anything else: plain words are prose, but what is quoted, numeric or a proper noun is not. */
        PROSE,
        /** A message about a value: every word that engines do not use is part of it. */
        DATA,
        /** As {@link #DATA}, and nothing is a name or a count for standing where one would. */
        HOSTILE
    }

    private static final int CONTEXT = 60;
    private static final String TYPE =
            "(?:u?(?:tiny|small|big|huge)?int(?:eger)?|u?long|float|double|decimal|(?:big)?numeric|number|n?(?:var)?char"
                    + "|str|string|text|bool(?:ean)?|date|datetime|time|timestamp(?:tz)?|interval|uuid|json|utf-?|object|nonetype|list|dict)"
                    + "(?:8|16|32|64|128|2|4)?(?:\\(\\d{1,4}(?:, ?\\d{1,2})?\\))?";
    private static final Pattern TOKEN = Pattern.compile(
            "(?<fixed>\\e\\[[0-9;]{0,20}m|\\\\[nrt]|(?i:" + TYPE
                    + ")(?![\\w@.-])|(?:ORA|PLS|DPY|DPI)-\\d{4,5}\\b|\\d{6} \\(\\w{5}\\):)"
                    + "|(?<quote>['\"`‘“‹])|[\\p{L}\\p{N}_](?:[\\p{L}\\p{M}\\p{N}_]|[-.@+/:,'](?=[\\p{L}\\p{N}]))*+|[\\p{So}\\p{Sc}]");
    /** What follows these is a row, or a value with no quotes around it. */
    private static final Pattern REST_IS_DATA = Pattern.compile(
            "(?i)(?:failing row contains|\\b(?:values?|original line|input|parameters|records?|data|remains|samples?|examples?|failure cases|got|observed)(?<!of input):(?!:)"
                    + "|key value is|\\bvalues(?= ?[(\\[])|\\bRow(?=\\()|JSON data, line \\d{1,9}:|\\)=(?=\\()|^\\s*+\\|)\\s*+");

    private static final Pattern TRAILER = Pattern.compile(
            "(?: when casting from source column \\S++| for column \\S++(?: at row \\d++)?| already exists\\.| is duplicated\\.| is not present in table \\S++)?\\s*+$");
    private static final Pattern BEFORE_NAME = Pattern.compile(
            "(?i)(?:\\b(?:columns?|fields?|table|relation|model|view|schema|database|constraint|index|function|file|task|test|node|source|specifier|for key)[ :=]{1,2}|\\bKey \\((?:\\w{1,40}, ){0,3})$");
    private static final Pattern BEFORE_COUNT = Pattern.compile(
            "(?i)(?:\\b(?:line|position|byte|code|status|port|attempt|try|stage|task|errno|msg|level|sqlstate|precision|scale|at row|against|http)[ :=]{1,2}|!= )$");
    private static final Pattern AFTER_COUNT = Pattern.compile(
            "(?i)(?: of [\\d,]{1,15})? (?:(?:failing|unexpected|duplicate|null|more) )?(?:rows?|results?|records?|errors?|failures?|values?|columns?|checks?|tests?|times|retries|attempts|s|ms|seconds|minutes|hours|bytes|[KMGT]i?B)\\b");
    private static final Pattern COUNT = Pattern.compile("\\d[\\d,.:]{0,14}+|\\d{2}[\\dA-Z]{3}");
    private static final Pattern NAME =
            Pattern.compile("[\\p{L}_#$][\\p{L}\\p{N}_ .$#/:-]{0,200}+|/\\S{1,300}+|\\p{Punct}{1,3}");
    private static final Pattern SHAPE = Pattern.compile("(?i:" + TYPE
            + ")|[a-z_~+*/<>=|-]{1,40}\\([A-Z_, ()\\[\\]\\d]{0,200}\\)|(?:%[a-zA-Z][-/:. T,]{0,2}){1,12}");
    /** Identifiers, exception classes, error classes and source files. */
    private static final Pattern CODE = Pattern.compile(
            "[\\w.]{0,200}(?:Error|Exception|Violation|Warning)|[A-Z]{2,20}(?:[_.][A-Z]{1,20}){1,12}|[\\w/.-]{1,200}\\.(?:sql|py|ya?ml|csv|parquet)(?::\\d{1,6})?");

    private static final Pattern PLAIN_WORD = Pattern.compile(
            "[a-z]++(?:[-/'][a-z]++)?|[a-z][a-z\\d.]*+(?:_[a-z][a-z\\d.]*+)++|\\d{1,4}(?:\\.\\d{1,3})?m?s");

    private record Span(int start, int end) {}

    private final String line;
    private final Caution caution;
    private final Predicate<String> isName;
    private final List<Span> values = new ArrayList<>();

    LineValues(String line, Caution caution, Predicate<String> isName) {
        this.line = line;
        this.caution = caution;
        this.isName = isName;
    }

    String replace(UnaryOperator<String> mark) {
        scan();
        StringBuilder out = new StringBuilder();
        int copied = 0;
        for (Span value : values) {
            out.append(line, copied, value.start()).append(mark.apply(line.substring(value.start(), value.end())));
            copied = value.end();
        }
        return out.append(line, copied, line.length()).toString();
    }

    private void scan() {
        int at = caution == Caution.HOSTILE ? 0 : Log.prefixLength(line);
        Matcher token = TOKEN.matcher(line);
        Matcher rest = REST_IS_DATA.matcher(line);
        int restAt = rest.find(at) ? rest.end() : line.length();
        while (token.find(at) && token.start() < restAt) {
            at = token.end();
            if (token.group("quote") != null) {
                at = quoted(token.start());
            } else if (token.group("fixed") == null && !isHarmless(token.group(), token.start(), at)) {
                add(token.start(), at);
            }
        }
        int from = Math.max(at, restAt);
        Matcher trailer = TRAILER.matcher(line).region(Math.max(from, line.length() - 2 * CONTEXT), line.length());
        add(
                from,
                caution != Caution.HOSTILE && trailer.find()
                        ? trailer.start()
                        : line.stripTrailing().length());
    }

    /** Takes in what a quote encloses, and says where to go on. Engines do not escape the quotes within a value. */
    private int quoted(int open) {
        char closer = "'\"`’”›".charAt("'\"`‘“‹".indexOf(line.charAt(open)));
        int close = line.indexOf(closer, open + 1);
        while (close >= 0 && isWithinValue(close)) {
            close = line.indexOf(closer, close + 1);
        }
        int end = close < 0 ? Math.max(open + 1, line.stripTrailing().length()) : close;
        String content = line.substring(open + 1, end).replaceFirst("\\\\$", "");
        if (closer == '›') {
            add(open, close < 0 ? end : close + 1);
        } else if (!isQuotedName(content, open)) {
            // DuckDB writes a duplicate key as "id: 7".
            int colon = content.indexOf(": ");
            add(open + 1 + (colon > 0 && isKnown(content.substring(0, colon)) ? colon + 2 : 0), end);
        }
        return close < 0 ? end : close + 1;
    }

    /** A quote closes nothing if a word goes on after it, or if the next one could not open anything. */
    private boolean isWithinValue(int quote) {
        int next = line.indexOf(line.charAt(quote), quote + 1);
        return (quote + 1 < line.length() && Character.isLetterOrDigit(line.charAt(quote + 1)))
                || (next > 0
                        && Character.isLetterOrDigit(line.charAt(next - 1))
                        && (next + 1 == line.length() || !Character.isLetter(line.charAt(next + 1))));
    }

    private boolean isQuotedName(String content, int open) {
        if (isKnown(content)
                || (caution != Caution.HOSTILE && SHAPE.matcher(content).matches())) {
            return true;
        }
        boolean isSqlText = line.startsWith("LINE ") && line.charAt(open) == '\'';
        return NAME.matcher(content).matches()
                && ((caution == Caution.NAMES && !isSqlText) || follows(BEFORE_NAME, open));
    }

    private boolean isHarmless(String word, int start, int end) {
        if (isKnown(word) || Vocabulary.has(word)) {
            return true;
        }
        if (caution == Caution.HOSTILE) {
            return false;
        }
        if (COUNT.matcher(word).matches()) {
            return caution == Caution.NAMES
                    || follows(BEFORE_COUNT, start)
                    || AFTER_COUNT.matcher(line).region(end, line.length()).lookingAt();
        }
        if (CODE.matcher(word).matches()
                || (NAME.matcher(word).matches() && (caution == Caution.NAMES || follows(BEFORE_NAME, start)))) {
            return true;
        }
        return caution != Caution.DATA
                && word.length() <= CONTEXT
                && PLAIN_WORD.matcher(word).matches()
                && !line.startsWith("=", start - 1);
    }

    private boolean isKnown(String name) {
        return isName.test(name.toLowerCase(Locale.ROOT));
    }

    private boolean follows(Pattern words, int at) {
        return caution != Caution.HOSTILE
                && words.matcher(line)
                        .region(Math.max(0, at - CONTEXT), at)
                        .useTransparentBounds(true)
                        .find();
    }

    /** Neighbours become one, so that not even the number of words shows. */
    private void add(int start, int end) {
        if (start >= end) {
            return;
        }
        int last = values.size() - 1;
        if (last >= 0 && line.substring(values.get(last).end(), start).matches("[ ,;-]*+")) {
            values.set(last, new Span(values.get(last).start(), end));
        } else {
            values.add(new Span(start, end));
        }
    }
}
