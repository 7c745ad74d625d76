package dev.pipewright.integrations.git;

import org.eclipse.jgit.transport.CredentialItem;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UsernamePasswordCredentialsProvider;

/** Gives JGit the token of the moment. */
final class TokenProvider extends CredentialsProvider {
    private final Login login;

    TokenProvider(Login login) {
        this.login = login;
    }

    @Override
    public boolean isInteractive() {
        return false;
    }

    @Override
    public boolean supports(CredentialItem... items) {
        return new UsernamePasswordCredentialsProvider("", "").supports(items);
    }

    @Override
    public boolean get(URIish uri, CredentialItem... items) {
        return new UsernamePasswordCredentialsProvider(login.user(), login.token()).get(uri, items);
    }

    @Override
    public void reset(URIish uri) {
        login.renew();
    }
}
