package dev.pipewright.integrations.git;

import static dev.pipewright.integrations.git.GitCall.attempt;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.net.URISyntaxException;
import java.util.EnumSet;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.GitCommand;
import org.eclipse.jgit.api.TransportCommand;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.StoredConfig;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.PushResult;
import org.eclipse.jgit.transport.RefLeaseSpec;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.RemoteRefUpdate;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;
import org.jspecify.annotations.Nullable;

/** The server behind a repository that was given as a URL. A URL that may hold a password is never stored. */
record Remote(String url, @Nullable Login login) {
    private static final int TIMEOUT_SECONDS = 60;
    private static final int MAX_REASON = 600;

    /** JGit would take a token along to wherever a redirect or the user's own {@code insteadOf} sends it. */
    void keepTokenHome(StoredConfig config) {
        config.setString("http", null, "followRedirects", login == null ? "initial" : "false");
        if (login != null && !url.contains("@")) {
            // The longest match wins.
            config.setString("url", url, "insteadOf", url);
            config.setString("url", url, "pushInsteadOf", url);
        }
    }

    /** Makes the local branches and tags equal to the server's. */
    void fetchInto(Repository repository) {
        attempt("fetch the repository", () -> {
            Ref head = connected(Git.wrap(repository).fetch())
                    .setRemote(url)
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
                () -> connected(Git.wrap(repository).push())
                        .setRemote(url)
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
                // A server's rules give their reason as a message beside the status.
                String reason =
                        requireNonNullElse(update.getMessage(), update.getStatus()) + " " + result.getMessages();
                throw new OutsideFailureException("The git server refused %s: %s"
                        .formatted(
                                ref,
                                Words.shorten(
                                        Words.oneLine(Secrets.redact(reason)).strip(), MAX_REASON)));
            }
        }
    }

    private <C extends GitCommand<?>> C connected(TransportCommand<C, ?> command) {
        command.setCredentialsProvider(credentials());
        command.setTimeout(TIMEOUT_SECONDS);
        return command.setTransportConfigCallback(transport -> {
            if (transport instanceof SshTransport ssh) {
                ssh.setSshSessionFactory(new SystemSsh(command.getRepository().getConfig()));
            }
        });
    }

    private @Nullable CredentialsProvider credentials() {
        if (login != null) {
            return new TokenProvider(login);
        }
        try {
            URIish parsed = new URIish(url);
            // A token may stand in the user's place, with no password.
            return parsed.getUser() == null
                    ? null
                    : new UsernamePasswordCredentialsProvider(
                            parsed.getUser(), requireNonNullElse(parsed.getPass(), ""));
        } catch (URISyntaxException e) {
            throw new BadInputException("The repository's URL is not valid: " + e.getReason());
        }
    }
}
