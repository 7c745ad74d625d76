package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.documentation.NodeDocs;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.migration.run.PlanAgent;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.HostItems.Link;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.HostRequests.Seen;
import dev.pipewright.integrations.forge.HostRequests.Verdict;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import dev.pipewright.orchestrator.workflow.Lessons;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Makes a hosted forge show a merge request as our row has it: text, draft, reviewers, the proof as a commit status, open or closed. */
record RequestPage(Exchange exchange) {
    private static final String DRAFT = "draft";

    void create(Row row) {
        Proposal proposal = row.proposal();
        exchange.create(
                tried -> requests().find(proposal.branch(), exchange.marker()),
                row.isOpen(),
                () -> requests()
                        .open(
                                proposal.branch(),
                                exchange.git().defaultBranch(),
                                title(row),
                                body(row),
                                proposal.draft()),
                title(row),
                body(row));
    }

    void write(Row row, Seen seen) {
        if (row.isOpen()) {
            keepOpen(row, seen);
        } else if (seen.open()) {
            MergeRequest request = row.request();
            exchange.tell("%s by %s: %s"
                    .formatted(
                            request.state() == MergeRequest.State.DECLINED ? "Declined" : "Withdrawn",
                            request.decidedBy(),
                            request.reason()));
            requests().setOpen(exchange.number(), false);
        }
        exchange.keep(rows -> rows.is(exchange.item(), row.isOpen() ? Issue.Status.OPEN : Issue.Status.CLOSED));
    }

    private void keepOpen(Row row, Seen seen) {
        boolean draft = row.proposal().draft();
        if (!seen.open()) {
            requests().setOpen(exchange.number(), true);
        }
        exchange.show(title(row), body(row));
        exchange.ifAllowed("mark the request as " + (draft ? "a draft" : "ready"), () -> showDraft(seen, draft));
        HostRequests.Status status = statusOf(row);
        exchange.ifAllowed("set the commit status", () -> showStatus(row, status));
        if (!row.objection().isEmpty()) {
            exchange.tell("At " + Commit.abbreviate(status.commit()) + " there is no proven fix. " + row.objection()
                    + " A push to the branch goes through the gate again.");
        }
        exchange.once("reviewers", row.proposal().patch(), () -> askOwners(row.proposal()));
    }

    /** Only when the verdict changes, so that a person's own choice stays. */
    private void showDraft(Seen seen, boolean draft) {
        exchange.once(DRAFT, Boolean.toString(draft), () -> {
            if (seen.draft() != draft) {
                requests().setDraft(exchange.number(), draft);
            }
        });
    }

    private void showStatus(Row row, HostRequests.Status status) {
        exchange.once(
                "status",
                status.toString(),
                () -> requests()
                        .report(row.proposal().branch(), status, exchange.page().orElse(null)));
    }

    private HostRequests.Status statusOf(Row row) {
        String commit = row.gated().isEmpty() ? row.proposal().head() : row.gated();
        if (!row.objection().isEmpty()) {
            return status(commit, Verdict.FAILED, row.objection());
        }
        if (row.outdated()) {
            return status(commit, Verdict.PENDING, "Being proven again");
        }
        if (MigrationIds.isMigration(row.incident()) && PlanAgent.isPlan(row.proposal())) {
            return status(commit, Verdict.PASSED, "A plan, which needs no proof");
        }
        if (Lessons.isLesson(row.incident())) {
            return status(commit, Verdict.PASSED, "A proposed lesson, which needs no proof");
        }
        return row.proposal().draft()
                ? status(
                        commit,
                        Verdict.FAILED,
                        "Unproven: it runs and passes its checks, but nothing confirms its answers")
                : status(
                        commit,
                        Verdict.PASSED,
                        "Proven by replay on "
                                + Commit.abbreviate(row.proposal().base()));
    }

    private HostRequests.Status status(String commit, Verdict verdict, String description) {
        return new HostRequests.Status(commit, verdict, exchange.text().status(description));
    }

    /** An owner whom the forge will not have must not hold up the request. */
    private void askOwners(Proposal proposal) {
        Commits commits = exchange.git().commits();
        Tree base = commits.tree(proposal.base());
        Tree merged = commits.tree(
                commits.merge(proposal.base(), proposal.head(), "Compare").orElse(proposal.head()));
        Set<String> changed = base.changedPaths(merged).stream()
                .filter(path -> !NodeDocs.isDoc(path))
                .collect(Collectors.toSet());
        List<String> owners = requests().ownersOf(base, changed).stream()
                .filter(owner -> !owner.equalsIgnoreCase(exchange.host().self()))
                .toList();
        for (String owner : owners) {
            try {
                requests().askForReviews(exchange.number(), List.of(owner));
            } catch (HostRefusal refusal) {
                exchange.audit("Could not ask " + owner + " for a review. " + refusal.getMessage());
            }
        }
    }

    private String title(Row row) {
        return exchange.text().title(row.proposal().title());
    }

    private String body(Row row) {
        List<String> issues = Forges.links(exchange.database(), row.incident()).issues().values().stream()
                .map(Link::url)
                .sorted()
                .toList();
        return exchange.body(
                row.proposal().body(),
                issues.isEmpty()
                        ? List.of()
                        : List.of("Findings: " + String.join(", ", issues.subList(0, Math.min(10, issues.size())))));
    }

    private HostRequests requests() {
        return exchange.host().requests();
    }
}
