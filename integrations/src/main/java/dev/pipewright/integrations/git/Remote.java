package dev.pipewright.integrations.git;

import static dev.pipewright.integrations.git.GitCall.attempt;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import java.net.URISyntaxException;
import java.util.EnumSet;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.PushResult;
import org.eclipse.jgit.transport.RefLeaseSpec;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.RemoteRefUpdate;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;
import org.jspecify.annotations.Nullable;

/** The server behind a repository that was given as a URL. The URL is never stored, since it may hold a password. */
record Remote(String url, @Nullable Login login) {
    private static final int TIMEOUT_SECONDS = 60;

    /** Makes the local branches and tags equal to the server's. */
    void fetchInto(Repository repository) {
        attempt("fetch the repository", () -> {
            Ref head = Git.wrap(repository)
                    .fetch()
                    .setRemote(url)
                    .setCredentialsProvider(credentials())
                    .setTimeout(TIMEOUT_SECONDS)
                    .setRemoveDeletedRefs(true)
                    .setRefSpecs("+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*", "HEAD")
                    .call()
                    .getAdvertisedRef(Constants.HEAD);
            return head != null && head.isSymbolic()
                    ? repository.updateRef(Constants.HEAD).link(head.getTarget().getName())
                    : "";
        });
    }

    /** Moves or, with no commit, deletes a ref, provided that the server still has it at {@code expected}. */
    void push(Repository repository, String ref, String expected, @Nullable String commit) {
        Iterable<PushResult> results = attempt(
                "push " + ref,
                () -> Git.wrap(repository)
                        .push()
                        .setRemote(url)
                        .setCredentialsProvider(credentials())
                        .setTimeout(TIMEOUT_SECONDS)
                        .setRefSpecs(new RefSpec("+" + requireNonNullElse(commit, "") + ":" + ref))
                        .setRefLeaseSpecs(new RefLeaseSpec(ref, expected))
                        .call());
        for (PushResult result : results) {
            RemoteRefUpdate update = result.getRemoteUpdate(ref);
            if (!EnumSet.of(
                            RemoteRefUpdate.Status.OK,
                            RemoteRefUpdate.Status.UP_TO_DATE,
                            RemoteRefUpdate.Status.NON_EXISTING)
                    .contains(update.getStatus())) {
                throw new OutsideFailureException("The git server refused %s: %s"
                        .formatted(ref, requireNonNullElse(update.getMessage(), update.getStatus())));
            }
        }
    }

    private @Nullable CredentialsProvider credentials() {
        if (login != null) {
            return new TokenProvider(login);
        }
        try {
            URIish parsed = new URIish(url);
            return parsed.getPass() == null
                    ? null
                    : new UsernamePasswordCredentialsProvider(parsed.getUser(), parsed.getPass());
        } catch (URISyntaxException e) {
            throw new BadInputException("The repository's URL is not valid: " + e.getReason());
        }
    }
}
