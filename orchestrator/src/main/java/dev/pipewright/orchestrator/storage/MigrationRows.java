package dev.pipewright.orchestrator.storage;

import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.events.Json;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** What is kept of one migration beside its row among the incidents. */
public record MigrationRows(Handle handle, String id) {
    /** How far the current pass has come. */
    public record Tally(int scripts, int running, int settled) {}

    /** {@code refused} when the last pass could not begin for a reason that is the user's to mend. */
    public record Facts(
            Plan plan, String approvedBy, @Nullable String branch, boolean refused) {}

    /** Newest first. */
    public static List<String> ids(Handle handle) {
        return handle.select("select id from migrations join incidents using (id) order by seq desc")
                .mapTo(String.class)
                .list();
    }

    /** A new round has no result yet. */
    public void beginRound() {
        handle.execute(
                "insert into migrations (id) values (?) on conflict (id) do update set branch = null, refused = false",
                id);
    }

    public void keepPlan(Plan plan) {
        set("plan = ?", Json.write(plan));
    }

    public void keepApprover(String person) {
        set("approved_by = ?", Tables.storable(person));
    }

    public void keepBranch(@Nullable String branch) {
        set("branch = nullif(?, '')", branch == null ? "" : branch);
    }

    public void markRefused() {
        set("refused = ?", true);
    }

    public void beginTally(int scripts) {
        set("scripts = ?, running = 0, settled = 0", scripts);
    }

    /** Adds to the counts, and gives them. */
    public Tally count(int running, int settled) {
        return handle.select(
                        "update migrations set running = running + ?, settled = settled + ? where id = ? returning scripts, running, settled",
                        running,
                        settled,
                        id)
                .map((row, context) -> new Tally(row.getInt("scripts"), row.getInt("running"), row.getInt("settled")))
                .one();
    }

    public Facts facts() {
        return handle.select("select * from migrations where id = ?", id)
                .map((row, context) -> new Facts(
                        Optional.ofNullable(row.getString("plan"))
                                .map(plan -> Json.read(plan, Plan.class))
                                .orElseGet(() -> new Plan(List.of(), List.of(), List.of())),
                        row.getString("approved_by"),
                        row.getString("branch"),
                        row.getBoolean("refused")))
                .one();
    }

    public List<Incident> openCases() {
        return handle.select(
                        "select state from incidents where is_open and kind = 'script' and previous = ? order by seq",
                        id)
                .mapTo(String.class)
                .map(state -> Json.read(state, Incident.class))
                .list();
    }

    /** Open or not. */
    public Set<String> caseIds() {
        return handle.select("select id from incidents where kind = 'script' and previous = ?", id)
                .mapTo(String.class)
                .set();
    }

    public List<String> casesInReview() {
        return handle.select(
                        "select id from merge_requests join incidents on id = incident where merge_requests.state = 'OPEN' and kind = 'script' and previous = ?",
                        id)
                .mapTo(String.class)
                .list();
    }

    /** Whether a branch of its own or of a case has moved since that was offered. */
    public boolean hasAnOutdatedRequest() {
        return handle.select(
                        "select exists (select from merge_requests join incidents on id = incident where merge_requests.state = 'OPEN' and outdated and kind <> 'lesson' and ? in (id, previous))",
                        id)
                .mapTo(Boolean.class)
                .one();
    }

    /** Whether agents have nothing left to do for it, its cases and their lessons, and its news is told. */
    public boolean isIdle() {
        return handle.select("""
                        select not exists (
                            select from (select incident from tasks union all select incident from forge_events) pending
                            where exists (select from incidents where id = pending.incident and ? in (id, previous)))
                        and not exists (select from incidents where id = ? and news <> told)""", id, id).mapTo(Boolean.class).one();
    }

    private void set(String assignments, Object value) {
        handle.execute("update migrations set " + assignments + " where id = ?", value, id);
    }
}
