package dev.pipewright.orchestrator.web.view;

import dev.pipewright.orchestrator.web.Visitor;
import org.jspecify.annotations.Nullable;

/**
 * What every page has around its content.
 *
 * @param root what comes before our own paths in links
 * @param problem why the last form was refused, or empty
 * @param note what the last form did, or empty
 * @param pause who paused the agents and why, or empty
 */
public record Frame(String root, @Nullable Visitor visitor, String problem, String note, String pause) {
    /** A link names the note and does not carry it, so that nobody can put words on our page. */
    public static String noteFor(String done) {
        return switch (done) {
            case "investigate" -> "Asked. Its incident will appear in this list.";
            case "retry" -> "Asked for another attempt.";
            case "command" -> "The command was called. Its answer will appear under Issues.";
            case "replay" -> "The message was read, and its events were accepted.";
            case "resume" -> "The agents are at work again.";
            default -> "";
        };
    }
}
