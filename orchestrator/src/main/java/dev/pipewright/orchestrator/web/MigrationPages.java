package dev.pipewright.orchestrator.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.agents.migration.Status;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.forge.RefusedException;
import dev.pipewright.orchestrator.migration.MigrationState;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.web.WebServer.Served;
import dev.pipewright.orchestrator.web.view.Frame;
import dev.pipewright.orchestrator.web.view.MigrationSheet;
import dev.pipewright.orchestrator.web.view.ScriptSheet;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The list of migrations, each one's graph and plan, its scripts, and its report. */
@Path("/migrations")
@ForBrowsers
@Needs(Role.VIEWER)
public class MigrationPages {
    private static final int LISTED = 100;

    /**
     * What a migration's page shows of it.
     *
     * @param page its address
     * @param status by which the scripts were chosen; empty for none
     */
    public record Choice(String page, String status, List<ScriptSheet> listed, boolean wholeGraph) {
        public String moreGraph() {
            return wholeGraph ? "" : page + "?graph=all#graph";
        }
    }

    @CheckedTemplate
    static class Templates {
        private Templates() {}

        static native TemplateInstance migrations(Frame frame, List<MigrationSheet> sheets, List<String> projects);

        static native TemplateInstance migration(Frame frame, MigrationSheet sheet, Choice choice, String self);

        static native TemplateInstance script(Frame frame, MigrationSheet sheet, ScriptSheet script, String self);
    }

    private final Served served;
    private final Visit visit;

    MigrationPages(Served served, Visit visit) {
        this.served = served;
        this.visit = visit;
    }

    @GET
    public Response migrations() {
        return listPage(200, "");
    }

    @POST
    @Needs(Role.SENDER)
    public Response askForPlan(@FormParam("project") @DefaultValue("") String project) {
        try {
            String id = served.service()
                    .migrations()
                    .askForPlan(project, visit.visitor().name());
            return visit.goTo("/migrations/" + id).build();
        } catch (RefusedException | BadInputException e) {
            return listPage(409, String.valueOf(e.getMessage()));
        }
    }

    /** {@code scripts} is a status or {@code all}, and {@code graph=all} draws the whole of a large graph. */
    @GET
    @Path("{id}")
    public Response migration(
            @PathParam("id") String id,
            @QueryParam("scripts") @DefaultValue("") String scripts,
            @QueryParam("graph") @DefaultValue("") String graph) {
        return with(id, sheet -> page(200, sheet, choose(sheet, scripts, graph.equals("all")), ""));
    }

    @GET
    @Path("{id}/script")
    public Response script(@PathParam("id") String id, @QueryParam("name") @DefaultValue("") String name) {
        return with(
                id,
                sheet -> sheet.script(name)
                        .map(script -> Visit.show(200, Templates.script(visit.frame(""), sheet, script, visit.page())))
                        .orElseGet(() ->
                                visit.error(404, "No such script", "It may have been renamed or removed since.")));
    }

    @GET
    @Path("{id}/report")
    public Response report(@PathParam("id") String id) {
        return with(
                id,
                sheet -> Response.ok(MigrationReport.html(sheet.state(), disclosureOf(sheet.state())))
                        .type("text/html;charset=UTF-8")
                        .header("Content-Disposition", "attachment; filename=\"migration-report.html\"")
                        .build());
    }

    /** The plan is the migration's open request. */
    @POST
    @Path("{id}/approve")
    @Needs(Role.APPROVER)
    public Response approve(@PathParam("id") String id, @FormParam("commit") @DefaultValue("") String commit) {
        return with(id, sheet -> {
            try {
                new PersonsDecision(null, commit, "", "", "", "")
                        .carryOut(
                                "approve",
                                served.service().reviews(),
                                id,
                                visit.visitor().name());
                return visit.goTo("/migrations/" + id).build();
            } catch (RefusedException | BadInputException | OutsideFailureException e) {
                return page(409, sheet, choose(sheet, "", false), String.valueOf(e.getMessage()));
            }
        });
    }

    private Choice choose(MigrationSheet sheet, String scripts, boolean wholeGraph) {
        String status = Stream.of(Status.values())
                .map(Status::label)
                .filter(scripts::equals)
                .findFirst()
                .orElse("");
        List<ScriptSheet> chosen = sheet.having(status);
        return new Choice(
                address(sheet.state()),
                status,
                chosen.stream()
                        .limit(scripts.isEmpty() ? LISTED : chosen.size())
                        .toList(),
                wholeGraph);
    }

    private Response page(int status, MigrationSheet sheet, Choice choice, String problem) {
        return Visit.show(status, Templates.migration(visit.frame(problem), sheet, choice, visit.page()));
    }

    private Response listPage(int status, String problem) {
        List<MigrationSheet> sheets =
                served.service().migrations().list().stream().map(this::sheetOf).toList();
        return Visit.show(
                status,
                Templates.migrations(
                        visit.frame(problem),
                        sheets,
                        served.service().projects().all().stream()
                                .map(Watched::name)
                                .toList()));
    }

    private Response with(String id, Function<MigrationSheet, Response> answer) {
        return served.service()
                .migrations()
                .find(id)
                .map(this::sheetOf)
                .map(answer)
                .orElseGet(() ->
                        visit.error(404, "No such migration", "The list of migrations has those that there are."));
    }

    private Disclosure disclosureOf(MigrationState state) {
        return served.service().projects().onCall(state.project()).rowValues();
    }

    private MigrationSheet sheetOf(MigrationState state) {
        return MigrationSheet.of(
                state, (number, node) -> address(state) + "/script?name=" + URLEncoder.encode(node, UTF_8));
    }

    private String address(MigrationState state) {
        return served.address().path() + "/migrations/" + state.id();
    }
}
