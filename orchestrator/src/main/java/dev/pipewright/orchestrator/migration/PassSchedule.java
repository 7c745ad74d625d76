package dev.pipewright.orchestrator.migration;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.feedback.Decision;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.migration.run.PlannedScript;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.storage.MigrationRows;
import dev.pipewright.orchestrator.storage.ScriptRows;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Migrations;
import dev.pipewright.orchestrator.workflow.ScriptCases;
import dev.pipewright.orchestrator.workflow.Transition;
import dev.pipewright.orchestrator.workflow.Turn;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** Schedules the scripts of one pass. A step reads one script and its readers, and never the others. */
final class PassSchedule {
    private final Tables tables;
    private final Incident migration;
    private final int width;
    private final MigrationRows rows;
    private final ScriptRows scripts;

    PassSchedule(Tables tables, Incident migration, int width) {
        this.tables = tables;
        this.migration = migration;
        this.width = width;
        this.rows = new MigrationRows(tables.handle(), migration.id());
        this.scripts = new ScriptRows(tables.handle(), migration.id());
    }

    void begin(List<PlannedScript> planned) {
        for (String gone : scripts.beginPass(planned)) {
            caseOf(gone)
                    .ifPresent(script ->
                            tables.apply(ScriptCases.dropped(script, "The script is gone from the default branch.")));
        }
        rows.beginTally(planned.size());
        goOn(rows.count(0, 0));
    }

    void settle(ForgeEvent.ScriptSettled event) {
        Optional<Turn> running = scripts.turn(event.node()).filter(turn -> turn.status() == Status.RUNNING);
        if (running.isEmpty()) {
            return;
        }
        ScriptOutcome outcome = event.outcome();
        Turn turn = running.get().settled(outcome);
        scripts.save(turn);
        MigrationRows.Tally tally = rows.count(-1, 1);
        if (event.redone()) {
            scripts.keep(turn.node(), outcome, migration.round().number());
            // One that only awaits its witness is not stuck, which its status alone would suggest.
            tell(
                    tally,
                    turn,
                    turn.status() == Status.BLOCKED ? "ran" : turn.status().label(),
                    outcome.validation().summary());
        }
        updateCase(event);
        if (turn.status().isValidated()) {
            vouch(turn.node());
        }
        goOn(handOn(turn, outcome.handsOnOutputs(), tally));
    }

    private void updateCase(ForgeEvent.ScriptSettled event) {
        Optional<Incident> found = caseOf(event.node());
        if (found.isEmpty() && event.outcome().hasCase()) {
            found = Optional.of(StoredCasebook.open(tables, migration, event.node()));
        }
        found.ifPresent(script -> {
            Transition transition = ScriptCases.settled(script, event.outcome(), event.redone());
            tables.apply(transition);
            Optional.ofNullable(event.lesson()).ifPresent(lesson -> learn(transition.incident(), lesson));
        });
    }

    private void learn(Incident script, Job.LearnFromScript job) {
        String base = requireNonNull(migration.round().base());
        Incident lesson =
                Lessons.about(script, new Decision(script.id(), Decision.Kind.MENDED, base, List.of(), "", List.of()));
        tables.apply(new Transition(lesson, List.of(job)));
        tables.incidents().linkLesson(lesson, migration);
    }

    /** The scripts without a legacy output that it was validated on have waited for this. */
    private void vouch(String witness) {
        for (String node : scripts.vouchedFor(witness)) {
            scripts.turn(node).map(Turn::vouchedFor).ifPresent(scripts::save);
        }
    }

    /** Tells its readers, and theirs where they are now blocked. */
    private MigrationRows.Tally handOn(Turn settled, boolean handsOnOutputs, MigrationRows.Tally before) {
        MigrationRows.Tally tally = before;
        Deque<Turn> done = new ArrayDeque<>(List.of(settled));
        while (!done.isEmpty()) {
            Turn upstream = done.remove();
            for (String reader : scripts.readers(upstream.node())) {
                Turn turn = scripts.turn(reader).orElseThrow().after(upstream.blockers(handsOnOutputs));
                scripts.save(turn);
                if (turn.status() == Status.BLOCKED) {
                    tally = rows.count(0, 1);
                    tell(tally, turn, turn.status().label(), "It waits for " + Words.list(turn.blockedBy()) + ".");
                    caseOf(reader).ifPresent(script -> tables.apply(ScriptCases.blocked(script, turn.blockedBy())));
                    done.add(turn);
                }
            }
        }
        return tally;
    }

    /** Only a few are handed out at a time, so that an incident never queues behind a whole migration. */
    private void goOn(MigrationRows.Tally tally) {
        if (tally.settled() == tally.scripts()) {
            tables.apply(Migrations.endPass(migration));
            return;
        }
        List<Turn> ready = scripts.ready(Math.max(0, width - tally.running()));
        for (Turn turn : ready) {
            scripts.save(turn.started());
            tables.tasks().dispatch(migration.id(), migration.round().number(), new Job.ValidateScript(turn.node()));
        }
        rows.count(ready.size(), 0);
    }

    private void tell(MigrationRows.Tally tally, Turn turn, String status, String why) {
        tables.audit()
                .record(
                        migration.id(),
                        turn.blockedBy().isEmpty() ? "testing" : "orchestrator",
                        "[%d/%d] %s: %s. %s".formatted(tally.settled(), tally.scripts(), turn.node(), status, why));
    }

    private Optional<Incident> caseOf(String node) {
        return tables.incidents().find(MigrationIds.caseOf(migration.id(), node));
    }
}
