package dev.pipewright.orchestrator.forge;

import static dev.pipewright.orchestrator.storage.Tables.storable;

import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** The table of merge requests, within one transaction. */
record RequestRows(Handle handle) {
    /**
     * A request with what only we keep of it.
     *
     * @param gated the tip of its branch that was last given to the gate
     * @param outdated whether its proof is being done again, or no longer holds
     * @param objection why a person's commits did not pass; else empty
     */
    record Row(long id, MergeRequest request, String gated, boolean outdated, String objection) {
        Proposal proposal() {
            return request.proposal();
        }

        String incident() {
            return proposal().incident();
        }

        boolean isOpen() {
            return request.state() == MergeRequest.State.OPEN;
        }
    }

    /** Locked, so that an approval and an update cannot cross. */
    Optional<Row> lockOpen(String incident) {
        return select("incident = ? and state = 'OPEN' for update", storable(incident)).stream()
                .findFirst();
    }

    Row lock(long id) {
        return select("number = ? for update", id).get(0);
    }

    List<Row> allOpen() {
        return select("state = 'OPEN' order by number");
    }

    /** A request with this very patch that a person declined, in any incident. */
    Optional<Row> declined(String patch) {
        return select("patch = ? and state = 'DECLINED' order by number desc", patch).stream()
                .findFirst();
    }

    /** The open one first, then the newest. */
    List<Row> of(String incident) {
        return select("incident = ? order by state = 'OPEN' desc, number desc", incident);
    }

    void insert(Proposal proposal) {
        handle.execute(
                "insert into merge_requests (incident, branch, base, head, gated, patch, title, body, draft, state) values (?, ?, ?, ?, ?, ?, ?, ?, ?, 'OPEN')",
                proposal.incident(),
                proposal.branch(),
                proposal.base(),
                proposal.head(),
                proposal.head(),
                proposal.patch(),
                storable(proposal.title()),
                storable(proposal.body()),
                proposal.draft());
    }

    void update(Row row, Proposal proposal) {
        set(
                row,
                "base = ?, head = ?, gated = ?, patch = ?, title = ?, body = ?, draft = ?, outdated = false, objection = ''",
                proposal.base(),
                proposal.head(),
                proposal.head(),
                proposal.patch(),
                storable(proposal.title()),
                storable(proposal.body()),
                proposal.draft());
    }

    void outdate(Row row, String gated, String objection) {
        set(row, "outdated = true, gated = ?, objection = ?", gated, storable(objection));
    }

    void close(Row row, MergeRequest.State state, String by, String reason) {
        set(row, "state = ?, decided_by = ?, reason = ?", state.name(), storable(by), storable(reason));
    }

    void reopen(Row row) {
        set(row, "state = 'OPEN', decided_by = '', reason = '', outdated = true, gated = ?", "");
    }

    void keepMergedCommit(Row row, String commit) {
        set(row, "merged_commit = ?", commit);
    }

    private void set(Row row, String assignments, Object... values) {
        handle.execute("update merge_requests set " + assignments + " where number = " + row.id(), values);
        new ItemRows(handle).requestChanged(row.id());
    }

    private List<Row> select(String condition, Object... arguments) {
        return handle.select(
                        "select *, coalesce((select item.number from forge_items item where item.request = merge_requests.number order by id desc limit 1), number) as shown from merge_requests where "
                                + condition,
                        arguments)
                .map((row, context) -> new Row(
                        row.getLong("number"),
                        new MergeRequest(
                                row.getLong("shown"),
                                new Proposal(
                                        row.getString("incident"),
                                        row.getString("branch"),
                                        row.getString("base"),
                                        row.getString("head"),
                                        row.getString("patch"),
                                        row.getString("title"),
                                        row.getString("body"),
                                        row.getBoolean("draft")),
                                MergeRequest.State.valueOf(row.getString("state")),
                                row.getString("decided_by"),
                                row.getString("reason"),
                                row.getString("merged_commit")),
                        row.getString("gated"),
                        row.getBoolean("outdated"),
                        row.getString("objection")))
                .list();
    }
}
