package dev.pipewright.agents.dispatch;

import dev.pipewright.agents.knownissues.Reports;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.Issues;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;

/** The steps on the forge that begin and end an incident. */
record Housekeeping(Forge forge) {
    ForgeEvent createBranch(Task task) {
        GitRepository git = forge.git();
        git.refresh();
        String base = git.base();
        Branches branches = new Branches(task.incident());
        // A hosted forge closes a request whose branch goes or is emptied, so that branch waits for the next fix.
        boolean isOffered = forge.requests().isOpen(task.incident());
        forge.requests().reconsider(task.incident());
        git.branches(branches.prefix()).stream()
                .filter(branch -> !isOffered || !branch.equals(branches.work()))
                .forEach(git::deleteBranch);
        if (!isOffered) {
            git.setBranchIfOurs(branches.work(), base);
        }
        return new ForgeEvent.BranchCreated(base);
    }

    ForgeEvent conclude(Task task, Job.Conclude job) {
        if (job.outcome() == Outcome.ESCALATED) {
            escalate(task, job.reason());
            forge.git().refresh();
            if (forge.git().holdsAPersonsCommits(new Branches(task.incident()).work())) {
                forge.requests().dispute(task.incident(), job.reason());
            } else {
                forge.requests().withdraw(task.incident(), job.reason());
            }
            deleteBranches(task);
        } else {
            tidy(task, job.reason());
        }
        return new ForgeEvent.Concluded(job.outcome());
    }

    void tidy(Task task, String reason) {
        for (Issue issue : forge.issues().of(task.incident())) {
            if (issue.status() != Issue.Status.CLOSED) {
                forge.issues()
                        .comment(
                                issue.number(), new Markdown().paragraph(reason).toString());
                forge.issues().label(issue.number(), Issue.Status.CLOSED);
            }
        }
        forge.requests().withdraw(task.incident(), reason);
        deleteBranches(task);
    }

    private void escalate(Task task, String reason) {
        Issues issues = forge.issues();
        if (task.issues().isEmpty()) {
            String body = new Markdown()
                    .strong(reason)
                    .section(
                            "What was reported",
                            task.signals().stream()
                                    .limit(5)
                                    .map(signal -> signal.subject() + ": "
                                            + Reports.read(signal).line())
                                    .toList())
                    .toString();
            issues.label(
                    issues.ensure(
                            task.incident(),
                            "not-investigated",
                            Words.shorten(Words.oneLine(task.root()), 150) + " could not be investigated",
                            body),
                    Issue.Status.ESCALATED);
        }
        for (TrackedIssue issue : task.issues()) {
            issues.comment(
                    issue.number(),
                    new Markdown()
                            .paragraph("Escalated. " + reason)
                            .strong("Next step: " + issue.finding().nextStep())
                            .toString());
            issues.label(issue.number(), Issue.Status.ESCALATED);
        }
    }

    private void deleteBranches(Task task) {
        forge.git().branches(new Branches(task.incident()).prefix()).forEach(forge.git()::deleteBranch);
    }
}
