package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import dev.pipewright.orchestrator.storage.ForgeEvents.Pending;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Stage;

/** What a person's decision does to our tables, within one transaction, wherever they made it. */
record Decisions(Tables tables, String incident, String person) {
    private static final int MAX_REASON = 2_000;
    private static final int MAX_NAME = 100;

    Row openRequest() {
        return rows().lockOpen(incident)
                .orElseThrow(() -> new RefusedException("This incident has no open merge request."));
    }

    void merged(Row row, String commit, boolean asOffered) {
        ForgeEvent unproven = new ForgeEvent.MergedUnproven(commit);
        // Whatever is merged of a migration is validated again on the default branch.
        boolean lacksProof = (!asOffered || row.proposal().draft())
                && !Lessons.isLesson(incident)
                && !MigrationIds.isEither(incident);
        rows().close(row, MergeRequest.State.MERGED, person, lacksProof ? unproven.describe() : "");
        rows().keepMergedCommit(row, commit);
        if (lacksProof) {
            publish(unproven);
        }
        publish(new ForgeEvent.RequestMerged(row.request().number()));
    }

    void decline(String reason) {
        if (reason.isBlank()) {
            throw new BadInputException("Declining needs a reason");
        }
        Row row = openRequest();
        rows().close(row, MergeRequest.State.DECLINED, person, kept(reason));
        publish(new ForgeEvent.RequestDeclined(row.request().number(), kept(reason)));
    }

    /** The findings are not wanted, nor any fix for them. */
    void reject(String reason) {
        if (rows().lockOpen(incident).isPresent()) {
            decline(reason.isBlank() ? "Rejected without a reason." : reason);
        } else {
            publish(new ForgeEvent.IssuesRejected(kept(reason)));
        }
    }

    /** A person's commits are never built over, so with those on the branch it is they that go through the gate. */
    void retry(String comment, GitRepository git) {
        Incident found = steerable();
        String work = new Branches(incident).work();
        boolean isTheirs = git.holdsAPersonsCommits(work) && found.cause().reproduced();
        rows().lockOpen(incident)
                .ifPresent(row -> rows().outdate(row, isTheirs ? git.tip(work).orElseThrow() : row.gated(), ""));
        if (isTheirs) {
            tables.audit()
                    .record(
                            incident,
                            person,
                            new ForgeEvent.AttemptRequested(kept(comment)).describe()
                                    + " The branch holds a person's commits, so those go through the gate.");
        }
        publish(isTheirs ? new ForgeEvent.BranchMoved(git.base()) : new ForgeEvent.AttemptRequested(kept(comment)));
    }

    void command(String name, String arguments) {
        if (name.isBlank()) {
            throw new BadInputException("A command needs a name");
        }
        if (MigrationIds.isEither(incident)) {
            throw new RefusedException("The team's commands are for incidents, not for a migration.");
        }
        steerable();
        publish(new ForgeEvent.CommandRequested(Words.shorten(Words.oneLine(name), MAX_NAME), kept(arguments)));
    }

    void requireItsOwner() {
        if (tables.incidents()
                .find(incident)
                .filter(found -> found.stage().awaitsItsOwner())
                .isEmpty()) {
            throw new RefusedException(
                    "Only an incident that is with its owner, or whose fix was declined, can be closed.");
        }
    }

    void publish(ForgeEvent event) {
        tables.forgeEvents().publish(new Pending(incident, null, person, event));
    }

    RequestRows rows() {
        return new RequestRows(tables.handle());
    }

    private Incident steerable() {
        if (Lessons.isLesson(incident)) {
            throw new RefusedException("A proposed lesson can only be merged, declined or pushed to.");
        }
        return tables.incidents()
                .find(incident)
                .filter(found -> found.stage().isOpen() && found.stage() != Stage.OVERFLOW)
                .orElseThrow(
                        () -> new RefusedException("This incident is over, or has no cause of its own to work on."));
    }

    private static String kept(String text) {
        return Words.shorten(Secrets.redact(text.strip()), MAX_REASON);
    }
}
