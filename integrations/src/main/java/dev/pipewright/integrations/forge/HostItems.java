package dev.pipewright.integrations.forge;

import java.util.List;
import java.util.Optional;

/** What a host's issues and merge requests have in common. A call that fails may still have taken effect. */
public interface HostItems {
    /** The host's own number, and the page for people. */
    record Link(long number, String url) {}

    /** Oldest first. */
    List<Remark> remarks(long number);

    void edit(long number, String title, String body);

    void comment(long number, String body);

    void setOpen(long number, boolean open);

    /** Who last opened it again or, with {@code open} false, closed it. */
    Optional<String> whoSetOpen(long number, boolean open);
}
