package dev.pipewright.orchestrator.migration;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.migration.run.MigrationIds;
import dev.pipewright.agents.migration.run.ScriptState;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.orchestrator.forge.BuiltInRequests;
import dev.pipewright.orchestrator.migration.MigrationState.Phase;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.MigrationRows;
import dev.pipewright.orchestrator.storage.ScriptRows;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Migrations;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Where migrations are started and read. People decide on them as on incidents. */
public record MigrationDesk(Database database, Projects projects) {
    /** Has a plan written and offered, unless the project's migration is under way already. Gives its id. */
    public String askForPlan(String project, String person) {
        String name = projects.named(project).name();
        return database.write(tables -> {
            tables.lockTransitions();
            Incident migration = of(tables, name);
            if (!migration.stage().isOpen()
                    || (!Migrations.isApproved(migration) && migration.stage().awaitsItsOwner())) {
                Conductor.advance(tables, Migrations.plan(migration));
                new MigrationRows(tables.handle(), migration.id()).keepApprover("");
                tables.audit().record(migration.id(), person, "Asked for a plan.");
            }
            return migration.id();
        });
    }

    /** Begins a pass at once, as the person's own approval. Gives the migration in that round. */
    public Incident start(Watched project, String person) {
        return database.write(tables -> {
            tables.lockTransitions();
            Incident before = of(tables, project.name());
            Transition transition = Migrations.beginPass(before);
            Conductor.advance(tables, transition);
            if (!Migrations.isApproved(before)) {
                new MigrationRows(tables.handle(), before.id()).keepApprover(person);
            }
            tables.audit()
                    .record(
                            before.id(),
                            person,
                            "Started the validation of " + project.git().defaultBranch() + ".");
            return transition.incident();
        });
    }

    /** Newest first. */
    public List<MigrationState> list() {
        return database.read(tables -> MigrationRows.ids(tables.handle())).stream()
                .flatMap(id -> find(id).stream())
                .toList();
    }

    public Optional<MigrationState> find(String id) {
        if (!MigrationIds.isMigration(id)) {
            return Optional.empty();
        }
        Optional<String> commit = new BuiltInRequests(database)
                .of(Tables.storable(id))
                .filter(request -> request.state() == MergeRequest.State.OPEN)
                .map(request -> request.proposal().head());
        return database.read(tables -> tables.incidents().find(id).map(migration -> state(tables, migration, commit)));
    }

    private static Incident of(Tables tables, String project) {
        return tables.incidents().find(MigrationIds.of(project)).orElseGet(() -> Migrations.of(project));
    }

    private static MigrationState state(Tables tables, Incident migration, Optional<String> commit) {
        MigrationRows rows = new MigrationRows(tables.handle(), migration.id());
        MigrationRows.Facts facts = rows.facts();
        Set<String> cases = rows.caseIds();
        List<ScriptState> scripts =
                Migrations.isApproved(migration) ? new ScriptRows(tables.handle(), migration.id()).all() : List.of();
        return new MigrationState(
                migration.id(),
                migration.project(),
                phaseOf(migration, facts),
                migration.cause().summary(),
                migration.round().base(),
                facts.plan(),
                facts.approvedBy(),
                facts.branch(),
                commit.filter(head -> migration.stage() == Stage.IN_REVIEW).orElse(null),
                scripts.stream()
                        .map(script -> new MigrationState.Script(
                                script.node(),
                                script.path(),
                                script.validation(),
                                script.blockedBy(),
                                Optional.of(MigrationIds.caseOf(migration.id(), script.node()))
                                        .filter(cases::contains)
                                        .orElse(null),
                                script.hadItsTurn()
                                        && requireNonNull(script.outcome()).failed(),
                                script.hadItsTurn() ? script.redoneIn() : 0))
                        .toList());
    }

    private static Phase phaseOf(Incident migration, MigrationRows.Facts facts) {
        boolean isApproved = Migrations.isApproved(migration);
        if (migration.stage().isActive()) {
            return isApproved ? Phase.RUNNING : Phase.PLANNING;
        }
        if (migration.couldNotBeInvestigated()) {
            return facts.refused() ? Phase.REFUSED : Phase.FAILED;
        }
        if (isApproved) {
            return Phase.DONE;
        }
        return migration.stage() == Stage.IN_REVIEW ? Phase.AWAITING_APPROVAL : Phase.DECLINED;
    }
}
