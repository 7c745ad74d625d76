package dev.pipewright.agents.feedback;

import dev.pipewright.integrations.files.Tree;
import org.jspecify.annotations.Nullable;

/**
 * A change to one file of the team's knowledge.
 *
 * @param text the file's new content; null to remove it
 * @param title an imperative sentence without a full stop
 * @param why for the reviewer
 * @param fingerprint equal for the same lesson from another incident
 */
record Lesson(String path, @Nullable String text, String title, String why, String fingerprint) {
    Tree applyTo(Tree code) {
        return text == null ? code.without(path) : code.withText(path, text);
    }
}
