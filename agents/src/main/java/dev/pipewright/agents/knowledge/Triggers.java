package dev.pipewright.agents.knowledge;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.files.Globs;
import java.util.List;
import java.util.regex.Pattern;

/** The files and words that call for a rule or a known issue. */
public record Triggers(List<String> globs, List<String> keywords) {
    public Triggers {
        globs = List.copyOf(globs);
        keywords = List.copyOf(keywords);
    }

    public boolean covers(String path) {
        return Globs.cover(globs, path);
    }

    /** How many keywords the text holds as words, in any case. An underscore parts words, as in {@code net_revenue}. */
    public long mentionsIn(String text) {
        return keywords.stream()
                .filter(keyword -> asWord(keyword).matcher(text).find())
                .count();
    }

    private static Pattern asWord(String keyword) {
        String words = Pattern.compile("\\s+")
                .splitAsStream(keyword)
                .map(Pattern::quote)
                .collect(joining("\\s+"));
        String before = Character.isLetterOrDigit(keyword.charAt(0)) ? "(?<![\\p{L}\\p{N}])" : "";
        String after = Character.isLetterOrDigit(keyword.charAt(keyword.length() - 1)) ? "(?![\\p{L}\\p{N}])" : "";
        return Pattern.compile(before + words + after, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
