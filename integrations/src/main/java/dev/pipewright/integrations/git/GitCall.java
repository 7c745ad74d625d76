package dev.pipewright.integrations.git;

import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutageException;
import dev.pipewright.integrations.OutsideFailureException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.eclipse.jgit.errors.TransportException;

/** A JGit call, with its checked exceptions turned into one failure of ours. */
@FunctionalInterface
interface GitCall<T> {
    T call() throws IOException, GitAPIException;

    static <T> T attempt(String action, GitCall<T> call) {
        try {
            return call.call();
        } catch (IOException | GitAPIException e) {
            String message = "Git could not " + action + ": " + Secrets.redact(String.valueOf(e.getMessage()));
            throw isOutage(e) ? new OutageException(message, e) : new OutsideFailureException(message, e);
        }
    }

    /** JGit gives an HTTP status only in its message. */
    private static boolean isOutage(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> cause instanceof SocketException
                        || cause instanceof SocketTimeoutException
                        || cause instanceof UnknownHostException
                        || (cause instanceof TransportException
                                && String.valueOf(cause.getMessage())
                                        .matches("(?s).*: ((429|50[0234])\\b|Read timed out).*")));
    }
}
