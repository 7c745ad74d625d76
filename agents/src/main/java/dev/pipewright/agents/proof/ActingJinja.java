package dev.pipewright.agents.proof;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds Jinja that sees where it runs, or that acts by itself. */
public final class ActingJinja {
    private static final Pattern SEES_OR_ACTS = Pattern.compile(
            "\\b(?:(target|adapter|flags|modules|builtins)\\s*+[.\\[|]|(env_var|var|run_query|statement)\\s*+\\(|((?:pre|post)[_-]hook|sql_header)\\b)");

    private ActingJinja() {}

    /** The word of each use, in a list that may be changed. */
    public static List<String> in(String text) {
        return SEES_OR_ACTS
                .matcher(text.contains("{") ? text : "")
                .results()
                .map(found -> found.group().replaceAll("\\W+$", ""))
                .collect(Collectors.toCollection(ArrayList::new));
    }
}
