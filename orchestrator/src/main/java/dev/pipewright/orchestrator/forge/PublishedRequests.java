package dev.pipewright.orchestrator.forge;

import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequests;
import java.util.Optional;

/**
 * Requests on a hosted forge. Each change is stored first and then published with the incident's issues, so that the
 * forge has it before anyone is told. If the forge cannot be reached, the agent goes on and it is published later.
 */
record PublishedRequests(BuiltInRequests stored, HostedForge forge) implements MergeRequests {
    @Override
    public MergeRequest offer(MergeRequest.Proposal proposal) {
        MergeRequest request = stored.offer(proposal);
        forge.publish(proposal.incident());
        // Now with the forge's number.
        return request.state() == MergeRequest.State.OPEN
                ? of(proposal.incident())
                        .filter(found -> found.state() == request.state())
                        .orElse(request)
                : request;
    }

    @Override
    public Optional<MergeRequest> of(String incident) {
        return stored.of(incident);
    }

    @Override
    public void withdraw(String incident, String reason) {
        stored.withdraw(incident, reason);
        forge.publish(incident);
    }

    @Override
    public void reconsider(String incident) {
        stored.reconsider(incident);
    }

    /** The request stays open, so that they can push again. */
    @Override
    public void dispute(String incident, String reason) {
        stored.changeOpen(incident, (rows, row) -> rows.outdate(row, row.gated(), reason));
        forge.publish(incident);
    }
}
