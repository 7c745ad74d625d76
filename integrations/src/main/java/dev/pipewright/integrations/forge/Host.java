package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.git.Login;
import java.util.List;

/** One repository on a hosted forge. Text is sent as it is given, so it has to come from {@link HostText}. */
public interface Host {
    /** "GitHub" or "GitLab". */
    String name();

    Address address();

    Login login();

    /** The account that we act as. It may be a person's own. */
    String self();

    boolean canWrite(String account);

    HostIssues issues();

    HostRequests requests();

    Webhooks webhooks();

    /** Reads only. A host that cannot be reached, or refuses the token, is an {@code OutsideFailureException}. */
    List<Checkup> checkUp();
}
