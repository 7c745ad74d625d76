package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.forge.Reviews;
import org.jspecify.annotations.Nullable;

/** What an approver asks for, as the API and the pages both take it. A part that the action does not use may be null. */
record PersonsDecision(
        @Nullable String by,
        @Nullable String commit,
        @Nullable String reason,
        @Nullable String comment,
        @Nullable String name,
        @Nullable String arguments) {
    static final String ACTIONS = "{action:approve|decline|close|reject|retry|command}";

    void carryOut(String action, Reviews reviews, String incident, String person) {
        switch (action) {
            case "approve" -> {
                if (commit == null || commit.isBlank()) {
                    throw new BadInputException("An approval is for one commit: give the request's 'commit'");
                }
                reviews.approve(incident, commit, person);
            }
            case "decline" -> reviews.decline(incident, requireNonNullElse(reason, ""), person);
            case "close" -> reviews.close(incident, person);
            case "reject" -> reviews.reject(incident, requireNonNullElse(reason, ""), person);
            case "retry" -> reviews.retry(incident, requireNonNullElse(comment, ""), person);
            case "command" ->
                reviews.command(incident, requireNonNullElse(name, ""), requireNonNullElse(arguments, ""), person);
            default -> throw new IllegalArgumentException("No route leads to " + action);
        }
    }
}
