package dev.pipewright.orchestrator.cli;

import dev.pipewright.orchestrator.storage.Audit;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** How far the audit trail has been shown. Entries commit out of order, so one may still appear before the newest. */
final class AuditCursor {
    /** After this, a missing id is taken to have been rolled back. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final NavigableMap<Long, Instant> shownBeyond = new TreeMap<>();
    private long position;

    AuditCursor(long position) {
        this.position = position;
    }

    /** The id up to which nothing more is expected. */
    long position() {
        return position;
    }

    /** Of the entries after {@link #position}, those that were not given before. */
    List<Audit.Entry> unshown(List<Audit.Entry> entries, Instant now) {
        List<Audit.Entry> fresh = new ArrayList<>();
        for (Audit.Entry entry : entries) {
            if (shownBeyond.putIfAbsent(entry.id(), now) == null) {
                fresh.add(entry);
            }
        }
        while (!shownBeyond.isEmpty()
                && (shownBeyond.firstKey() == position + 1
                        || shownBeyond.firstEntry().getValue().plus(PATIENCE).isBefore(now))) {
            position = shownBeyond.pollFirstEntry().getKey();
        }
        return fresh;
    }
}
