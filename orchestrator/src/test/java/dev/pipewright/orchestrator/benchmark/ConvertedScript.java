package dev.pipewright.orchestrator.benchmark;

import java.nio.file.Path;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A script in which each fault is written as {@code <<converted ~~ legacy>>}. */
record ConvertedScript(String path, String template, boolean beyondRules) {
    private static final Pattern FAULT = Pattern.compile("(?s)<<(.*?) ~~ (.*?)>>");

    static String nameOf(String path) {
        return Path.of(path).getFileName().toString().replaceFirst("\\.\\w+$", "");
    }

    String name() {
        return nameOf(path);
    }

    int faults() {
        return (int) FAULT.matcher(template).results().count();
    }

    String converted() {
        return withFaults(fault -> true);
    }

    String legacy() {
        return withFaults(fault -> false);
    }

    String withFaults(IntPredicate kept) {
        StringBuilder text = new StringBuilder();
        Matcher fault = FAULT.matcher(template);
        for (int index = 0; fault.find(); index++) {
            // What the converter left out is added as a word of its own.
            String legacy = fault.group(1).isEmpty() ? " " + fault.group(2) : fault.group(2);
            fault.appendReplacement(text, Matcher.quoteReplacement(kept.test(index) ? fault.group(1) : legacy));
        }
        return fault.appendTail(text).toString();
    }

    boolean reads(ConvertedScript other) {
        return !equals(other)
                && Pattern.compile("\\b" + other.name() + "\\b")
                        .matcher(template)
                        .find();
    }
}
