package dev.pipewright.orchestrator.migration;

import dev.pipewright.agents.migration.run.Casebook;
import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.migration.run.ScriptOutcome;
import dev.pipewright.agents.migration.run.ScriptState;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.MigrationRows;
import dev.pipewright.orchestrator.storage.ScriptRows;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.ScriptCases;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A migration's casebook in our database. */
public record StoredCasebook(Database database, String migration) implements Casebook {
    @Override
    public Optional<ScriptOutcome> outcome(String node) {
        return read(scripts -> scripts.outcome(node));
    }

    @Override
    public boolean isAskedAgain(String node) {
        return read(scripts -> scripts.isAskedAgain(node));
    }

    @Override
    public List<String> guidance(String node) {
        return database.read(tables -> tables.incidents().find(MigrationIds.caseOf(migration, node)))
                .map(script -> script.heard().guidance())
                .orElse(List.of());
    }

    @Override
    public void openCase(String node) {
        database.change(tables -> {
            tables.lockTransitions();
            if (tables.incidents().find(MigrationIds.caseOf(migration, node)).isEmpty()) {
                open(tables, tables.incidents().find(migration).orElseThrow(), node);
            }
        });
    }

    static Incident open(Tables tables, Incident migration, String node) {
        Incident script = ScriptCases.opened(migration, node);
        tables.apply(new Transition(script, List.of()));
        tables.incidents().linkLesson(script, migration);
        return script;
    }

    @Override
    public void note(String agent, String what) {
        database.change(tables -> tables.audit().record(migration, agent, what));
    }

    @Override
    public List<ScriptState> scripts() {
        return read(ScriptRows::all);
    }

    @Override
    public List<String> casesInReview() {
        return database.read(tables -> new MigrationRows(tables.handle(), migration).casesInReview());
    }

    private <T> T read(Function<ScriptRows, T> query) {
        return database.read(tables -> query.apply(new ScriptRows(tables.handle(), migration)));
    }
}
