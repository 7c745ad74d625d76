package dev.pipewright.orchestrator.forge;

import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.agents.tasks.Retries;
import dev.pipewright.events.Category;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.forge.MergeRequest.Proposal;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.orchestrator.projects.Hosting;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.Audit;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ForgeEvents.Pending;
import dev.pipewright.orchestrator.storage.TestDatabase;
import dev.pipewright.orchestrator.workflow.Heard;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One repository and one incident in review, on a real database. The test plays the agents, and no routine runs by itself. */
final class Rig implements AutoCloseable {
    static final String INCIDENT = "0a1b2c3d";
    static final String WORK = "pipewright/" + INCIDENT + "/work";
    static final String MODEL = "models/orders.sql";
    static final Tree FILES = Tree.empty()
            .withText("pipewright.yml", "kind: sql\nsources: data\n")
            .withText(MODEL, "select total from raw_orders\n")
            .withText("CODEOWNERS", "* @triager-a\nmodels/ @reviewer-a @stranger-a @data/analysts @pipewright-bot\n");
    static final Database DATABASE = TestDatabase.DATABASE;

    private final Site site;
    private Projects projects;

    Rig(String repo, Map<String, String> settings, Path folder) {
        Map<String, String> environment = new HashMap<>(settings);
        // No poll falls due by the clock, however slowly a test runs.
        environment.put("PIPEWRIGHT_FORGE_POLL_SECONDS", "86400");
        site = new Site(List.of(repo), folder, environment);
        projects = site.open("scratch");
        TestDatabase.empty();
        moveTo(Stage.IN_REVIEW);
    }

    void moveTo(Stage stage) {
        Incident incident = new Incident(
                INCIDENT,
                projects.first().name(),
                stage,
                new Incident.Cause("orders", Category.MISSING_COLUMN, "A column was renamed.", List.of(), true),
                new Incident.Round(1, git().base(), List.of()),
                new Incident.Result(Outcome.FIX_PROPOSED, "proven", WORK, List.of("Read the new name"), false),
                new Heard(Set.of(), Set.of(), Set.of(), false, Retries.NONE));
        DATABASE.change(tables -> tables.apply(new Transition(incident, List.of())));
    }

    Watched project() {
        return projects.first();
    }

    GitRepository git() {
        return project().git();
    }

    Forge forge() {
        return new Forges(DATABASE, projects).of(project());
    }

    Reviews reviews() {
        return new Reviews(DATABASE, projects);
    }

    Proposal propose(String sql, boolean draft) {
        String base = git().base();
        String head = git().commits().commit(base, git().commits().tree(base).withText(MODEL, sql), sql);
        git().setBranch(WORK, head);
        return new Proposal(INCIDENT, WORK, base, head, Digest.of(sql), "Read " + sql, "Body of " + sql, draft);
    }

    /** Gives the commit. */
    String offer(String sql) {
        return forge().requests().offer(propose(sql, false)).proposal().head();
    }

    MergeRequest request() {
        return forge().requests().of(INCIDENT).orElseThrow();
    }

    IncidentView view() {
        return IncidentView.of(
                DATABASE.read(tables -> tables.incidents().stored(INCIDENT)).orElseThrow(), DATABASE);
    }

    /** A second passes. Gives the events that people have caused since the last time, as "person: what". */
    List<String> tick() {
        reviews().noticeBranchMoves(project());
        return DATABASE.write(tables ->
                tables.handle().select("select id from forge_events order by id").mapTo(Long.class).list().stream()
                        .map(id -> tables.forgeEvents().take(id).orElseThrow())
                        .map(Rig::describe)
                        .toList());
    }

    /** As {@link #tick}, when a poll is due. */
    List<String> poll() {
        Watched project = project();
        Workspace workspace = project.workspace();
        project.hosting()
                .ifPresent(hosting -> projects = new Projects(List.of(new Watched(
                        project.name(),
                        workspace,
                        true,
                        new Hosting(hosting.host(), "http://pipewright.test", site.environment())))));
        return tick();
    }

    void restart() {
        close();
        projects = site.open("scratch");
    }

    List<String> audit() {
        return DATABASE.read(tables -> tables.audit().of(INCIDENT)).stream()
                .map(Audit.Entry::what)
                .toList();
    }

    private static String describe(Pending pending) {
        return pending.actor() + ": "
                + (pending.event() instanceof ForgeEvent.CommandRequested command
                        ? command.name() + "(" + command.arguments() + ")"
                        : pending.event().describe());
    }

    @Override
    public void close() {
        git().close();
    }
}
