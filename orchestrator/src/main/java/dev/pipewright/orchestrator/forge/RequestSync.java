package dev.pipewright.orchestrator.forge;

import dev.pipewright.integrations.forge.HostRequests;
import dev.pipewright.integrations.forge.HostRequests.Seen;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.orchestrator.forge.RequestRows.Row;
import java.util.Optional;
import java.util.Set;

/** One pass over a merge request on a hosted forge. We close one only when our own row is decided, so any other close is a person's. */
record RequestSync(Exchange exchange) {
    void run() {
        catchUp().ifPresent(seen -> new HostedMerge(exchange).ifApproved(row(), seen));
    }

    /** For an approval that was given in Pipewright or in Slack. */
    void approve(String commit, String person) {
        exchange.git().refresh();
        Optional<Seen> seen = catchUp();
        Row row = row();
        if (seen.isEmpty() || !row.isOpen()) {
            throw new RefusedException(
                    "The request is already " + row.request().state().label() + ".");
        }
        new BranchWatch(exchange.git()).requireApprovable(row, commit);
        new HostedMerge(exchange).merge(row, seen.get(), person);
    }

    /** Empty for a request that was decided before the forge had it. */
    private Optional<Seen> catchUp() {
        RequestPage page = new RequestPage(exchange);
        if (!exchange.exists()) {
            noticeMoves();
            page.create(row());
        }
        if (!exchange.exists()) {
            exchange.keep(rows -> rows.is(exchange.item(), Issue.Status.CLOSED));
            return Optional.empty();
        }
        Seen seen = requests().read(exchange.number());
        hear(seen);
        Row row = row();
        if (row.isOpen() && !exchange.git().tip(row.proposal().branch()).equals(Optional.of(seen.head()))) {
            exchange.git().refresh();
        }
        new Commands(exchange).obey();
        // A merge with plain git is left for the forge to report, which knows who made it.
        if (row.isOpen() && !new BranchWatch(exchange.git()).isMerged(row.proposal())) {
            noticeMoves();
        }
        page.write(row(), seen);
        return Optional.of(seen);
    }

    private void hear(Seen seen) {
        Row row = row();
        HostRequests.Merge merge = seen.merge();
        if (merge != null) {
            new HostedMerge(exchange).record(seen, merge);
        } else if (!seen.open() && row.isOpen()) {
            String account = exchange.named(requests().whoSetOpen(exchange.number(), false), "closed the request");
            if (exchange.allows(account)) {
                String reason = new Commands(exchange).lastWordsOf(account).orElse("Closed without a reason.");
                exchange.decide(account, decisions -> decisions.decline(reason));
            }
        } else if (seen.open() && !row.isOpen() && exchange.known().equals(Set.of(Issue.Status.CLOSED))) {
            String account = exchange.named(requests().whoSetOpen(exchange.number(), true), "opened the request again");
            if (exchange.allows(account)) {
                exchange.decide(account, this::revive);
            }
        }
    }

    /** Its branch then goes through the gate, as after a push. With another request open, this one is closed again. */
    private void revive(Decisions decisions) {
        boolean isWanted = decisions
                .tables()
                .incidents()
                .find(decisions.incident())
                .orElseThrow()
                .stage()
                .awaitsItsOwner();
        if (isWanted && decisions.rows().lockOpen(decisions.incident()).isEmpty()) {
            decisions.rows().reopen(decisions.rows().lock(exchange.item().row()));
            decisions
                    .tables()
                    .audit()
                    .record(decisions.incident(), decisions.person(), "Opened the merge request again.");
        }
    }

    private void noticeMoves() {
        BranchWatch watch = new BranchWatch(exchange.git());
        Row row = row();
        if (row.isOpen() && !watch.stands(row)) {
            // It may be only our mirror that is behind.
            exchange.catchUp();
            exchange.database().change(tables -> watch.notice(tables, row.incident()));
        }
    }

    private Row row() {
        return exchange.database()
                .read(tables ->
                        new RequestRows(tables.handle()).lock(exchange.item().row()));
    }

    private HostRequests requests() {
        return exchange.host().requests();
    }
}
