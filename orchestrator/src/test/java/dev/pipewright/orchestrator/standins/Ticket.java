package dev.pipewright.orchestrator.standins;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.Stream;

/** An issue or a merge request as a stand-in holds it. */
public final class Ticket {
    /** A comment, a review, a push or a change of state or label. {@code detail} is its text, label or commit. */
    public record Event(long id, Kind kind, String actor, String detail, String commit, Instant at) {}

    public enum Kind {
        COMMENTED,
        APPROVED,
        CHANGES_REQUESTED,
        DISMISSED,
        PUSHED,
        LABELED,
        UNLABELED,
        CLOSED,
        REOPENED
    }

    public final long number;
    public final String author;
    /** Empty for an issue. */
    public final String branch;

    public final Set<String> labels = new CopyOnWriteArraySet<>();
    public final Set<String> reviewers = new CopyOnWriteArraySet<>();
    public volatile String title = "";
    public volatile String body = "";
    public volatile String target = "";
    public volatile String head = "";
    public volatile boolean open = true;
    public volatile boolean draft;
    public volatile String mergeCommit = "";
    public volatile String mergedBy = "";
    final List<Event> events = new CopyOnWriteArrayList<>();

    Ticket(long number, String author, String branch) {
        this.number = number;
        this.author = author;
        this.branch = branch;
    }

    public boolean isRequest() {
        return !branch.isEmpty();
    }

    public boolean isMerged() {
        return !mergeCommit.isEmpty();
    }

    public List<String> comments() {
        return events(Kind.COMMENTED).map(Event::detail).toList();
    }

    public Stream<Event> events(Kind... kinds) {
        return events.stream().filter(event -> List.of(kinds).contains(event.kind()));
    }

    /** Whose latest review approves. */
    Set<String> approvers() {
        Map<String, Kind> latest = new HashMap<>();
        events(Kind.APPROVED, Kind.CHANGES_REQUESTED, Kind.DISMISSED)
                .forEach(review -> latest.put(review.actor(), review.kind()));
        latest.values().removeIf(kind -> kind != Kind.APPROVED);
        return latest.keySet();
    }
}
