package dev.pipewright.integrations.git;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutageException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.eclipse.jgit.api.errors.InvalidRemoteException;
import org.eclipse.jgit.errors.TransportException;

/** A JGit call, with its checked exceptions turned into one failure of ours. */
@FunctionalInterface
interface GitCall<T> {
    T call() throws IOException, GitAPIException;

    static <T> T attempt(String action, GitCall<T> call) {
        try {
            return call.call();
        } catch (IOException | GitAPIException e) {
            // "Invalid remote" is all that JGit says of a missing repository or a refused key.
            Throwable telling = e instanceof InvalidRemoteException ? requireNonNullElse(e.getCause(), e) : e;
            String said = Words.oneLine(Secrets.redact(String.valueOf(telling.getMessage())))
                    .strip();
            String message = "Git could not " + action + ": " + said + remedyFor(said);
            throw isOutage(e) ? new OutageException(message, e) : new OutsideFailureException(message, e);
        }
    }

    private static String remedyFor(String said) {
        if (said.matches("(?s).*(Permission denied \\(|Host key verification failed|env: .*ssh.*No such file).*")) {
            return " Over SSH, 'git ls-remote' must work for this user without a prompt. Or set a token, as docs/forges.md shows.";
        }
        if (said.matches("(?s).*(Authentication is required|not authorized|-pack not permitted).*")) {
            return ". Set a token that may read and write the repository, as docs/forges.md shows.";
        }
        return said.contains("followRedirects") ? ". If the repository has moved, give its new URL." : "";
    }

    /** JGit gives an HTTP status, and what ssh said, only in its message. */
    private static boolean isOutage(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(
                        cause -> cause instanceof SocketException
                                || cause instanceof SocketTimeoutException
                                || cause instanceof UnknownHostException
                                || (cause instanceof TransportException
                                        && String.valueOf(cause.getMessage())
                                                .matches(
                                                        "(?s).*: ((429|50[0234])\\b|Read timed out|connect to host|Could not resolve hostname).*")));
    }
}
