package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ForgeEvents.Pending;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.List;
import java.util.Optional;

/** People's decisions on the built-in forge. This is the only code that moves the default branch. */
public record Reviews(Database database, Projects projects) {
    private static final int MAX_REASON = 2_000;
    private static final int MAX_NAME = 100;

    /** Merges, provided that {@code commit} is what was proven and neither branch has moved since. */
    public void approve(String incident, String commit, String person) {
        GitRepository git = gitOf(incident);
        git.refresh();
        database.change(tables -> {
            MergeRequest request = open(tables, incident);
            Proposal proposal = request.proposal();
            if (!proposal.head().equals(commit)) {
                throw new RefusedException(
                        "The request has changed since you read it. Read it again and approve its current commit.");
            }
            if (!isMerged(git, proposal)) {
                merge(git, request, person);
            }
            recordMerge(tables, request, person);
        });
    }

    public void decline(String incident, String reason, String person) {
        if (reason.isBlank()) {
            throw new BadInputException("Declining needs a reason");
        }
        String kept = Words.shorten(reason.strip(), MAX_REASON);
        database.change(tables -> {
            MergeRequest request = open(tables, incident);
            new RequestRows(tables.handle()).close(request.number(), MergeRequest.State.DECLINED, person, kept);
            tables.forgeEvents()
                    .publish(new Pending(
                            incident, null, person, new ForgeEvent.RequestDeclined(request.number(), kept)));
        });
    }

    /** Asks for another attempt, which is told the comment. That may be empty. */
    public void retry(String incident, String comment, String person) {
        steer(incident, new ForgeEvent.AttemptRequested(Words.shorten(comment.strip(), MAX_REASON)), person);
    }

    /** Runs one of the team's commands, whose answer is a comment. */
    public void command(String incident, String name, String arguments, String person) {
        if (name.isBlank()) {
            throw new BadInputException("A command needs a name");
        }
        steer(
                incident,
                new ForgeEvent.CommandRequested(
                        Words.shorten(Words.oneLine(name), MAX_NAME), Words.shorten(arguments.strip(), MAX_REASON)),
                person);
    }

    private void steer(String incident, ForgeEvent event, String person) {
        database.change(tables -> {
            if (tables.incidents()
                    .find(incident)
                    .filter(found -> found.stage().isOpen() && found.stage() != Stage.OVERFLOW)
                    .isEmpty()) {
                throw new RefusedException("This incident is over, or has no cause of its own to work on.");
            }
            tables.forgeEvents().publish(new Pending(incident, null, person, event));
        });
    }

    /** For an incident that a person has dealt with by other means. */
    public void close(String incident, String person) {
        database.change(tables -> {
            if (tables.incidents()
                    .find(incident)
                    .filter(found -> found.stage().awaitsItsOwner())
                    .isEmpty()) {
                throw new RefusedException(
                        "Only an incident that is with its owner, or whose fix was declined, can be closed.");
            }
            tables.forgeEvents().publish(new Pending(incident, null, person, new ForgeEvent.IssuesClosed()));
        });
    }

    /** Turns what people did with plain git into the same events: a merge by hand, a push to either branch. */
    public void noticeBranchMoves(Watched project) {
        List<Proposal> proposals = database.read(tables -> new RequestRows(tables.handle()).allOpen()).stream()
                .map(MergeRequest::proposal)
                .filter(proposal -> projectOf(proposal.incident()).equals(Optional.of(project)))
                .toList();
        GitRepository git = project.git();
        if (!proposals.isEmpty()) {
            git.refresh();
        }
        proposals.stream()
                .filter(proposal -> !isCurrent(git, proposal))
                .forEach(moved -> database.change(tables -> new RequestRows(tables.handle())
                        .lockOpen(moved.incident())
                        .ifPresent(request -> notice(tables, git, request))));
    }

    private static void notice(Tables tables, GitRepository git, MergeRequest request) {
        if (isMerged(git, request.proposal())) {
            recordMerge(tables, request, "git");
        } else if (!isCurrent(git, request.proposal())) {
            tables.incidents()
                    .find(request.proposal().incident())
                    .filter(incident -> incident.stage() == Stage.IN_REVIEW)
                    .ifPresent(incident -> tables.forgeEvents()
                            .publish(new Pending(
                                    incident.id(),
                                    incident.round().number(),
                                    "git",
                                    new ForgeEvent.BranchMoved(git.base()))));
        }
    }

    /** Whether both branches are where they were when the fix was proven. */
    public boolean isCurrent(Proposal proposal) {
        return projectOf(proposal.incident())
                .filter(project -> isCurrent(project.git(), proposal))
                .isPresent();
    }

    private static boolean isCurrent(GitRepository git, Proposal proposal) {
        return git.base().equals(proposal.base()) && git.tip(proposal.branch()).equals(Optional.of(proposal.head()));
    }

    private static boolean isMerged(GitRepository git, Proposal proposal) {
        return git.commits()
                .resolve(proposal.head())
                .filter(head -> git.commits().contains(git.base(), head))
                .isPresent();
    }

    private Optional<Watched> projectOf(String incident) {
        return database.read(tables -> tables.incidents().find(incident))
                .flatMap(found -> projects.find(found.project()));
    }

    private GitRepository gitOf(String incident) {
        return projectOf(incident)
                .orElseThrow(() -> new RefusedException("This incident's repository is not being watched."))
                .git();
    }

    private static void merge(GitRepository git, MergeRequest request, String person) {
        Proposal proposal = request.proposal();
        if (!isCurrent(git, proposal)) {
            throw new RefusedException(
                    "A branch has moved since this was proven. It is being proven again; approve it once that is done.");
        }
        String merged = git.commits()
                .merge(
                        proposal.base(),
                        proposal.head(),
                        "Merge " + proposal.branch() + "\n\nApproved by " + person + ".")
                .orElseThrow(() -> new RefusedException("The branch conflicts with " + git.defaultBranch() + "."));
        try {
            git.fastForwardDefault(merged);
        } catch (BadInputException e) {
            throw new RefusedException(e.getMessage() + ".");
        }
    }

    private static void recordMerge(Tables tables, MergeRequest request, String person) {
        new RequestRows(tables.handle()).close(request.number(), MergeRequest.State.MERGED, person, "");
        tables.forgeEvents()
                .publish(new Pending(
                        request.proposal().incident(), null, person, new ForgeEvent.RequestMerged(request.number())));
    }

    private static MergeRequest open(Tables tables, String incident) {
        return new RequestRows(tables.handle())
                .lockOpen(incident)
                .orElseThrow(() -> new RefusedException("This incident has no open merge request."));
    }
}
