package dev.pipewright.integrations.forge;

import java.util.Optional;

/** The merge requests of a forge, as agents may use them: they cannot merge. Every call may be repeated. */
public interface MergeRequests {
    /** Opens the incident's request or updates its open one. A declined patch is not offered again, but returned. */
    MergeRequest offer(MergeRequest.Proposal proposal);

    /** The incident's latest request. */
    Optional<MergeRequest> of(String incident);

    /** Closes the incident's open request, if it has one. */
    void withdraw(String incident, String reason);

    /** Another attempt is under way: the open request stays, but cannot be approved until it is offered again. */
    default void reconsider(String incident) {}

    /** There is no fix to offer on a branch that holds a person's commits. A forge may leave the request open for them. */
    default void dispute(String incident, String reason) {
        withdraw(incident, reason);
    }

    default boolean isOpen(String incident) {
        return of(incident)
                .filter(request -> request.state() == MergeRequest.State.OPEN)
                .isPresent();
    }
}
