package dev.pipewright.orchestrator.forge;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.HostRequests.Seen;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.forge.Remark;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Merges on a hosted forge, always on a person's approval of one commit, and records merges whoever made them. */
record HostedMerge(Exchange exchange) {
    /** The commit and the person, kept before the call in case its answer is lost. */
    private static final String APPROVAL = "approval";

    /** Merges a proven commit that someone with write access has approved and none has asked to have changed. */
    void ifApproved(Row row, Seen seen) {
        if (!row.isOpen() || row.outdated() || row.proposal().draft() || seen.draft()) {
            return;
        }
        Map<String, Remark> latest = new LinkedHashMap<>();
        exchange.remarks().stream()
                .filter(remark -> remark.kind() != Remark.Kind.COMMENT)
                .forEach(review -> latest.put(review.author(), review));
        Map<Remark.Kind, List<String>> reviewers = latest.values().stream()
                .filter(review -> review.commit().equals(row.proposal().head()) && exchange.canWrite(review.author()))
                .collect(Collectors.groupingBy(Remark::kind, Collectors.mapping(Remark::author, Collectors.toList())));
        List<String> approvers = reviewers.get(Remark.Kind.APPROVAL);
        if (approvers == null || reviewers.containsKey(Remark.Kind.CHANGES_REQUESTED)) {
            return;
        }
        // The workflow has yet to hear of this proof, or is doing it again for a new complaint.
        if (exchange.database()
                .read(tables -> tables.incidents().find(row.incident()))
                .orElseThrow()
                .stage()
                .isActive()) {
            exchange.keep(rows -> rows.lookAgainSoon(exchange.item()));
            return;
        }
        exchange.git().refresh();
        BranchWatch watch = new BranchWatch(exchange.git());
        if (!watch.stands(row)) {
            exchange.database().change(tables -> watch.notice(tables, row.incident()));
            return;
        }
        try {
            merge(row, seen, exchange.person(Words.list(approvers)));
        } catch (RefusedException refusal) {
            exchange.tell("Approved at " + Commit.abbreviate(row.proposal().head()) + ", but not merged yet. "
                    + refusal.getMessage());
        }
    }

    void merge(Row row, Seen seen, String person) {
        Proposal proposal = row.proposal();
        String name = exchange.host().name();
        if (!seen.target().equals(exchange.git().defaultBranch())) {
            throw new RefusedException(
                    "On " + name + " the request now goes to " + seen.target() + ", for which it was not proven.");
        }
        if (seen.draft() && !proposal.draft()) {
            throw new RefusedException(
                    "A person has marked the request as a draft on " + name + ". Mark it as ready there first.");
        }
        if (seen.draft()) {
            requests().setDraft(exchange.number(), false);
        }
        exchange.remember(APPROVAL, proposal.head() + person);
        Optional<OutsideFailureException> failure = tryMerge(proposal, person);
        Seen after = requests().read(exchange.number());
        HostRequests.Merge merge = after.merge();
        if (merge != null) {
            record(after, merge);
            return;
        }
        OutsideFailureException cause = failure.orElseGet(
                () -> new OutsideFailureException(name + " has accepted the merge, but does not show it yet"));
        if (!(cause instanceof HostRefusal)) {
            throw cause;
        }
        exchange.remember(APPROVAL, "");
        if (seen.draft()) {
            requests().setDraft(exchange.number(), true);
        }
        throw new RefusedException(String.valueOf(cause.getMessage()));
    }

    private Optional<OutsideFailureException> tryMerge(Proposal proposal, String person) {
        try {
            requests()
                    .merge(
                            exchange.number(),
                            proposal.head(),
                            exchange.text().plain("Approved by " + Words.oneLine(person) + "."));
            return Optional.empty();
        } catch (OutsideFailureException e) {
            return Optional.of(e);
        }
    }

    /** A merge outranks whatever our row says. */
    void record(Seen seen, HostRequests.Merge merge) {
        exchange.once("merge", merge.commit(), () -> {
            exchange.git().refresh();
            String approval = exchange.recall(APPROVAL);
            boolean byUs = approval.startsWith(seen.head())
                    && merge.by().equalsIgnoreCase(exchange.host().self());
            String person = byUs ? approval.substring(seen.head().length()) : exchange.person(merge.by());
            boolean isFetched = exchange.git().commits().resolve(merge.commit()).isPresent();
            exchange.database().change(tables -> {
                Row row = new RequestRows(tables.handle()).lock(exchange.item().row());
                boolean asOffered = isFetched
                        ? new BranchWatch(exchange.git()).isAsOffered(row.proposal(), merge.commit())
                        : seen.head().equals(row.proposal().head());
                if (row.request().state() != MergeRequest.State.MERGED) {
                    new Decisions(tables, row.incident(), person).merged(row, merge.commit(), asOffered);
                }
            });
        });
    }

    private HostRequests requests() {
        return exchange.host().requests();
    }
}
