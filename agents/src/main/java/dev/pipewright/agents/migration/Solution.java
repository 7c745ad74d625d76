package dev.pipewright.agents.migration;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The best that one author made of a script. It need not match.
 *
 * @param trials those in which it may run
 * @param applied the catalogue's changes in it, at their sites in the committed script
 * @param doubts why a person has to look at it even if it matches, a sentence each
 * @param parts the new texts of files that the script uses, by path
 */
record Solution(
        Author author,
        Trial trial,
        Trials trials,
        List<Option> applied,
        List<String> changes,
        List<String> doubts,
        Map<String, String> parts) {
    Solution(
            Author author,
            Trial trial,
            Trials trials,
            List<Option> applied,
            List<String> changes,
            List<String> doubts) {
        this(author, trial, trials, applied, changes, doubts, Map.of());
    }

    enum Author {
        RULES,
        MODEL,
        PERSON
    }

    String text() {
        return trial.text();
    }

    /** The script's text and that of the parts which it changes. */
    String code() {
        return text() + "\n" + String.join("\n", parts.values());
    }

    Map<String, Path> outputs() {
        return trials.outputsOf(trial);
    }
}
