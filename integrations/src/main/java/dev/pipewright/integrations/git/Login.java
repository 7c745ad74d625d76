package dev.pipewright.integrations.git;

import dev.pipewright.events.BadInputException;

/** A token for a forge's API and for its git over HTTP. No implementation shows it in {@code toString}. */
@FunctionalInterface
public interface Login {
    /** Valid now, as far as we know. */
    String token();

    /** The server did not accept the token. Tells whether {@link #token} may now give a better one. */
    default boolean renew() {
        return false;
    }

    /** GitLab ignores the name that goes with a token, and GitHub wants this one from an App. */
    default String user() {
        return "x-access-token";
    }

    /** A token that never changes. */
    static Login of(String variable, String token) {
        // An HTTP client would quote the whole header in its complaint.
        if (!token.matches("[!-~]+")) {
            throw new BadInputException(variable + " holds a space or a character that no token has");
        }
        return () -> token;
    }
}
