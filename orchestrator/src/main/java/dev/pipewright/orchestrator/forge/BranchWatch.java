package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import dev.pipewright.orchestrator.storage.ForgeEvents.Pending;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import java.util.Optional;

/** Holds requests against their branches, as the repository was last read. Proof belongs to a commit. */
record BranchWatch(GitRepository git) {
    private static final int HISTORY = 200;

    /** Whether its proof holds, and both branches are where they were then. */
    boolean stands(Row row) {
        return !row.outdated() && isCurrent(row.proposal());
    }

    boolean isCurrent(Proposal proposal) {
        return git.base().equals(proposal.base()) && git.tip(proposal.branch()).equals(Optional.of(proposal.head()));
    }

    void requireApprovable(Row row, String commit) {
        if (!row.proposal().head().equals(commit)) {
            throw new RefusedException(
                    "The request has changed since you read it. Read it again and approve its current commit.");
        }
        if (isMerged(row.proposal()) || stands(row)) {
            return;
        }
        if (!row.objection().isEmpty()) {
            throw new RefusedException(
                    "The branch as it is now did not pass the gate. Push to it again, or ask for another attempt.");
        }
        throw new RefusedException(
                isCurrent(row.proposal())
                        ? "Another attempt is under way. Approve it once it is offered."
                        : "A branch has moved since this was proven. It is being proven again; approve it once that is done.");
    }

    boolean isMerged(Proposal proposal) {
        return git.commits()
                .resolve(proposal.head())
                .filter(head -> git.commits().contains(git.base(), head))
                .isPresent();
    }

    /** The commit with which the default branch took it in, along with whatever a person had added to its branch. */
    String mergeOf(Proposal proposal) {
        String head = git.tip(proposal.branch())
                .filter(tip ->
                        git.commits().contains(git.base(), tip) && git.commits().contains(tip, proposal.head()))
                .orElse(proposal.head());
        List<String> containing = git.commits().history(git.base(), HISTORY).stream()
                .map(Commit::id)
                .takeWhile(commit -> git.commits().contains(commit, head))
                .toList();
        return containing.isEmpty() ? git.base() : containing.get(containing.size() - 1);
    }

    /** Whether the files of a merged commit are those that went through the gate, whatever the method of merging. */
    boolean isAsOffered(Proposal proposal, String merged) {
        Commits commits = git.commits();
        return commits.resolve(proposal.head())
                .flatMap(head -> commits.resolve(proposal.base()).flatMap(base -> commits.merge(base, head, "Compare")))
                .filter(offered ->
                        commits.tree(offered).changedPaths(commits.tree(merged)).isEmpty())
                .isPresent();
    }

    /** Whether a branch has moved since the gate was last asked, and the incident could now ask it again. */
    boolean hasNews(Row row, Stage stage) {
        boolean isPushed = git.tip(row.proposal().branch())
                .filter(tip -> !tip.equals(row.gated()))
                .isPresent();
        boolean hasMoved = stage == Stage.IN_REVIEW
                ? !row.outdated() && !isCurrent(row.proposal())
                : stage.awaitsItsOwner() && isPushed;
        return hasMoved && !isMerged(row.proposal());
    }

    /** Turns what people did with plain git into the same events: a merge by hand, a push to either branch. */
    void notice(Tables tables, String incident) {
        RequestRows rows = new RequestRows(tables.handle());
        rows.lockOpen(incident).filter(row -> !stands(row)).ifPresent(row -> {
            Proposal proposal = row.proposal();
            if (isMerged(proposal)) {
                String merged = mergeOf(proposal);
                new Decisions(tables, incident, "git").merged(row, merged, isAsOffered(proposal, merged));
                return;
            }
            Incident found = tables.incidents().find(incident).orElseThrow();
            String tip = git.tip(proposal.branch()).orElse(row.gated());
            if (found.stage() == Stage.IN_REVIEW || (found.stage().awaitsItsOwner() && !tip.equals(row.gated()))) {
                if (!row.outdated() || !tip.equals(row.gated())) {
                    rows.outdate(row, tip, "");
                }
                // A pass over a migration is long, so only a standing service begins one, when it sees the outdated
                // request.
                if (!MigrationIds.isEither(incident)) {
                    tables.forgeEvents()
                            .publish(new Pending(
                                    incident, found.round().number(), "git", new ForgeEvent.BranchMoved(git.base())));
                }
            }
        });
    }
}
