package dev.pipewright.agents.testing;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The code as a model is editing it. Only existing models and macros can be touched, and they keep their line ends. */
final class Draft {
    private static final int MAX_FILE = 200_000;

    private final Pipeline pipeline;
    private Tree code;

    Draft(Pipeline pipeline, Tree start) {
        this.pipeline = pipeline;
        this.code = start;
    }

    Tree code() {
        return code;
    }

    /** An empty {@code old} stands for the whole file. */
    void edit(String path, String old, String replacement) {
        if (!code.has(path) || !pipeline.isLogic(code, path)) {
            throw new BadInputException(
                    path + " is no model or macro of this pipeline; checks, settings and data cannot be edited");
        }
        if (replacement.contains("[redacted]") || replacement.contains("‹masked›")) {
            throw new BadInputException("That text was hidden from you; edit around it");
        }
        String text = code.text(path);
        String written = replacement.replace("\r\n", "\n").replace("\n", text.contains("\r\n") ? "\r\n" : "\n");
        String edited = old.isBlank() ? written : replaceOnce(path, text, old, written);
        if (edited.length() > Math.max(MAX_FILE, 2 * text.length())) {
            throw new BadInputException("That would make " + path + " too long");
        }
        code = code.withText(path, edited).asUntrusted();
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
