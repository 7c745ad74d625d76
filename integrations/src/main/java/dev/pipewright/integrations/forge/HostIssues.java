package dev.pipewright.integrations.forge;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The issues of a hosted repository. */
public interface HostIssues extends HostItems {
    /** On every issue of ours. A status label is this, a colon and the status. */
    String LABEL = "pipewright";

    record Seen(boolean open, Set<String> labels) {
        public Seen {
            labels = Set.copyOf(labels);
        }
    }

    Link open(String title, String body, List<String> labels);

    /** The issue that our own account opened with this marker first in its body. Anyone can copy a marker. */
    Optional<Link> find(String marker, Instant since);

    Seen read(long number);

    /** Other labels stay. */
    void relabel(long number, Set<String> add, Set<String> remove);

    /** Who last added the label. */
    Optional<String> whoLabelled(long number, String label);
}
