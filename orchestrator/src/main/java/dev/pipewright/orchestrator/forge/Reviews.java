package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** People's decisions, on every forge. Only an approval moves the default branch: here, or through a hosted forge's own merge. */
public record Reviews(Database database, Projects projects) {
    /** Merges, provided that {@code commit} is what was proven and neither branch has moved since. */
    public void approve(String incident, String commit, String person) {
        Watched project = watched(incident);
        Optional<HostedForge> hosted = forges().hosted(project);
        if (hosted.isPresent()) {
            hosted.get().approve(incident, commit, person);
            return;
        }
        GitRepository git = project.git();
        git.refresh();
        BranchWatch watch = new BranchWatch(git);
        decide(incident, person, decisions -> {
            Row row = decisions.openRequest();
            Proposal proposal = row.proposal();
            watch.requireApprovable(row, commit);
            String merged = watch.isMerged(proposal) ? watch.mergeOf(proposal) : merge(git, proposal, person);
            decisions.merged(row, merged, watch.isAsOffered(proposal, merged));
        });
    }

    public void decline(String incident, String reason, String person) {
        decide(incident, person, decisions -> decisions.decline(reason));
    }

    /** Asks for another attempt, which is told the comment. That may be empty. */
    public void retry(String incident, String comment, String person) {
        GitRepository git = watched(incident).git();
        git.refresh();
        decide(incident, person, decisions -> decisions.retry(comment, git));
    }

    /** Runs one of the team's commands, whose answer is a comment. */
    public void command(String incident, String name, String arguments, String person) {
        decide(incident, person, decisions -> decisions.command(name, arguments));
    }

    /** For an incident that a person has dealt with by other means. */
    public void close(String incident, String person) {
        decide(incident, person, decisions -> {
            decisions.requireItsOwner();
            decisions.publish(new ForgeEvent.IssuesClosed());
        });
    }

    /** For an incident whose findings are no fault. */
    public void reject(String incident, String reason, String person) {
        decide(incident, person, decisions -> {
            decisions.requireItsOwner();
            decisions.reject(reason);
        });
    }

    /**
     * Turns what people did outside into the same events: a merge by hand, a push to either branch. A hosted forge is
     * read when that is due and brought up to date, so for one this is cheap to call every second.
     */
    public void noticeBranchMoves(Watched project) {
        forges().hosted(project).ifPresentOrElse(HostedForge::keepInStep, () -> noticeInGit(project));
    }

    private void noticeInGit(Watched project) {
        List<Row> open = database.read(tables -> new RequestRows(tables.handle()).allOpen()).stream()
                .filter(row -> projectOf(row.incident()).equals(Optional.of(project)))
                .toList();
        if (!open.isEmpty()) {
            project.git().refresh();
        }
        BranchWatch watch = new BranchWatch(project.git());
        open.stream()
                .filter(row -> !watch.stands(row))
                .forEach(moved -> database.change(tables -> watch.notice(tables, moved.incident())));
    }

    /** Whether both branches are where they were when the fix was proven, and no other attempt is under way. */
    public boolean isCurrent(Proposal proposal) {
        return projectOf(proposal.incident())
                        .filter(project -> isCurrentIn(project, proposal))
                        .isPresent()
                && database.read(tables -> new RequestRows(tables.handle()).of(proposal.incident())).stream()
                        .noneMatch(row -> row.isOpen() && row.outdated());
    }

    /** Another node may have pushed it since this one last looked. */
    private static boolean isCurrentIn(Watched project, Proposal proposal) {
        BranchWatch watch = new BranchWatch(project.git());
        if (!watch.isCurrent(proposal)) {
            try {
                project.catchUp();
            } catch (OutsideFailureException unreachable) {
                return false;
            }
        }
        return watch.isCurrent(proposal);
    }

    private void decide(String incident, String person, Consumer<Decisions> decision) {
        database.change(tables -> decision.accept(new Decisions(tables, incident, person)));
    }

    private Forges forges() {
        return new Forges(database, projects);
    }

    private Optional<Watched> projectOf(String incident) {
        return database.read(tables -> tables.incidents().find(incident))
                .flatMap(found -> projects.find(found.project()));
    }

    private Watched watched(String incident) {
        return projectOf(incident)
                .orElseThrow(() -> new RefusedException("This incident's repository is not being watched."));
    }

    private static String merge(GitRepository git, Proposal proposal, String person) {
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
        return merged;
    }
}
