package dev.pipewright.agents.testing;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A model's edit of one file, which keeps its line ends. */
public final class TextEdit {
    private static final int MAX_FILE = 200_000;

    private TextEdit() {}

    /** An empty {@code old} stands for the whole file. */
    public static String apply(String path, String text, String old, String replacement) {
        if (replacement.contains("[redacted]") || replacement.contains("‹masked›")) {
            throw new BadInputException("That text was hidden from you; edit around it");
        }
        String written = replacement.replace("\r\n", "\n").replace("\n", text.contains("\r\n") ? "\r\n" : "\n");
        String edited = old.isBlank() ? written : replaceOnce(path, text, old, written);
        if (edited.length() > Math.max(MAX_FILE, 2 * text.length())) {
            throw new BadInputException("That would make " + path + " too long");
        }
        return edited;
    }

    /** Models quote code with their own spacing. */
    private static String replaceOnce(String path, String text, String old, String replacement) {
        String anySpacing =
                Stream.of(old.strip().split("\\s+", -1)).map(Pattern::quote).collect(joining("\\s+"));
        List<MatchResult> found =
                Pattern.compile(anySpacing).matcher(text).results().toList();
        if (found.size() != 1) {
            throw new BadInputException("The old text must occur exactly once in " + path + ", and occurs "
                    + Words.count(found.size(), "time"));
        }
        String fitted = Character.isWhitespace(old.charAt(0)) ? replacement.stripLeading() : replacement;
        return text.substring(0, found.get(0).start())
                + (Character.isWhitespace(old.charAt(old.length() - 1)) ? fitted.stripTrailing() : fitted)
                + text.substring(found.get(0).end());
    }
}
