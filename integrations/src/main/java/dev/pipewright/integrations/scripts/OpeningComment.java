package dev.pipewright.integrations.scripts;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a script says of itself in the comments or the docstring that it opens with. */
public final class OpeningComment {
    private static final Pattern COMMENT =
            Pattern.compile("\\s*(?:#|--)(?! ?MAGIC\\s+%(?!md))\\s*(?:MAGIC\\s*)?(?:%md\\s*)?#*\\s*(.*)");
    private static final Pattern NOT_PROSE = Pattern.compile(
            "(?i)(databricks notebook source|command -|processing node|component \\S+,|column count|dbtitle|!|-\\*-|%).*|\\W*");
    private static final Pattern DOCSTRING =
            Pattern.compile("(?:\\s*+#.*+)*+\\s*+\"\"\"\\s*+(?s:(.*?))(?:\"\"\"|\\n[ \\t\\r]*\\n)");

    private OpeningComment() {}

    /** On one line, without the marks of notebooks and converters; empty if there is none. */
    public static String of(String text) {
        Matcher docstring = DOCSTRING.matcher(text);
        if (docstring.lookingAt()) {
            return docstring.group(1).strip().replaceAll("\\s+", " ");
        }
        return text.lines()
                .filter(line -> !line.isBlank())
                .map(COMMENT::matcher)
                .takeWhile(Matcher::matches)
                .map(comment -> comment.group(1).strip())
                .filter(line -> !NOT_PROSE.matcher(line).matches())
                .collect(Collectors.joining(" "));
    }
}
