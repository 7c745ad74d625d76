package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.endtoend.HostileDossier.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Dossiers;
import dev.pipewright.orchestrator.web.Role;
import dev.pipewright.orchestrator.web.Route;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Cookie;

/** The pages in real Chromium, set up as behind a proxy's sub-path. One service, and one night's story. */
class BrowserIT {
    private static final String PATH = "/on-call";
    private static final String VIEWER = "viewer-token";
    private static final String OWN = "token-of-reviewer-b";
    private static final String ERROR = "column \"order_total\" does not exist";
    private static final String ORDERS = "data/current/raw_orders.csv";

    private Repo repo;
    private Server server;
    private Chromium browser;
    private Database database;

    @Test
    void peopleFollowAndDecideIncidents(@TempDir Path folder) throws IOException {
        repo = Repo.ofExample("orders-sql", folder.resolve("orders"));
        repo.replace(ORDERS, "order_total", "tmp");
        try (EmbeddedPostgres postgres = EmbeddedPostgres.startDisposable(folder.resolve("postgres"));
                Server started = new Server(
                        repo.folder().toString(),
                        folder.resolve("data"),
                        Map.of(
                                "PIPEWRIGHT_URL",
                                "https://pipelines.example.com" + PATH,
                                "PIPEWRIGHT_VIEWER_TOKEN",
                                VIEWER,
                                "PIPEWRIGHT_PEOPLE",
                                "reviewer-b:approver:" + OWN,
                                "PIPEWRIGHT_DATABASE_URL",
                                "postgresql://%s:%s@127.0.0.1:%d/postgres"
                                        .formatted(postgres.user(), postgres.password(), postgres.port())));
                Database stored = new Database(postgres.jdbcUrl(), login(postgres));
                Chromium opened = new Chromium()) {
            server = started;
            database = stored;
            browser = opened;
            everyRouteRefusesWhoeverLacksItsRole();
            incidentsArriveWhileASenderTypes();
            String id = server.awaitStage("in_review").get("id").asText();
            aSenderReadsTheFixButCannotApprove(id);
            aDeadLetterIsCorrectedAndReplayed(folder);
            anApproverDeclinesAndAsksForAnotherAttempt(id);
            anEscalationShowsHostileTextAsText();
            aNamedPersonApprovesWithoutScripts(id);
            anIncidentWithoutADossierStillShowsItsFix(id);
            anApproverStartsAMigrationAndWatchesIt(folder);
            aPauseShowsOnAnOpenPageAndAnApproverEndsIt();
        }
    }

    private void aPauseShowsOnAnOpenPageAndAnApproverEndsIt() throws IOException {
        open("/");
        server.send("POST", "/api/pause", OWN, "{\"reason\":\"Warehouse maintenance\"}");
        assertThat(browser.text("#paused")).contains("paused by reviewer-b: Warehouse maintenance.");
        browser.inspect("paused");
        browser.follow("#resume");
        assertThat(browser.texts("#paused")).isEmpty();
    }

    private void everyRouteRefusesWhoeverLacksItsRole() {
        Map<Role, String> tokens =
                Map.of(Role.VIEWER, VIEWER, Role.SENDER, Server.SENDER, Role.APPROVER, Server.APPROVER);
        for (Route route :
                Route.all().stream().filter(route -> route.role().isPresent()).toList()) {
            String path = route.path().replace("{id}", "1");
            assertThat(server.send(route.verb(), path, route.isForBrowsers() ? Server.APPROVER : "wrong", "")
                            .statusCode())
                    .as("%s", route)
                    .isEqualTo(401);
            tokens.forEach((role, token) -> {
                boolean isAllowed = role.includes(route.role().orElseThrow());
                // A form without its token is refused whatever the role.
                if (!isAllowed || (route.isForBrowsers() && route.verb().equals("POST"))) {
                    HttpResponse<String> answer = route.isForBrowsers()
                            ? server.request(route.verb(), path, "", "Cookie", server.session(token))
                            : server.send(route.verb(), path, token, "");
                    assertThat(answer.statusCode()).as("%s as %s", route, role).isEqualTo(403);
                    assertThat(answer.body().contains("out of date"))
                            .as("%s as %s", route, role)
                            .isEqualTo(isAllowed);
                }
            });
        }
        assertThat(server.request("POST", "/sign-in", "token=" + OWN, "Origin", "https://elsewhere.example.com")
                        .statusCode())
                .isEqualTo(403);
        assertThat(server.send("GET", PATH + "/q/openapi", "", "").body()).startsWith("openapi:");
    }

    private void incidentsArriveWhileASenderTypes() throws IOException {
        open("/#token=wrong");
        signIn("reviewer-a");
        assertThat(browser.text(".problem")).contains("not a token");
        browser.inspect("sign-in");
        browser.find("#token").sendKeys(Server.SENDER);
        browser.follow("#sign-in");
        assertThat(browser.driver().manage().getCookieNamed("pipewright_session"))
                .extracting(Cookie::getPath, Cookie::isSecure, Cookie::isHttpOnly)
                .containsExactly(PATH, true, true);
        assertThat(browser.text("main")).contains("No incidents yet");
        browser.inspect("empty");

        browser.find("#node").sendKeys("half a na");
        server.post(Repo.failure("0", MARKUP, "permission denied for table " + MARKUP));
        server.awaitStage("with_owner");
        // As curl labels it. Only the pages may read a body as a form.
        server.request(
                "POST",
                PATH + "/api/events",
                Repo.failure("1", "stg_orders", ERROR),
                "Authorization",
                "Bearer " + Server.SENDER,
                "Content-Type",
                "application/x-www-form-urlencoded");
        server.eventually(
                () -> assertThat(browser.texts("#incidents .status")).containsExactly("Proven fix", "Escalated"));
        assertThat(browser.driver().switchTo().activeElement().getDomProperty("value"))
                .isEqualTo("half a na");
        server.eventually(() -> assertThat(browser.text("#totals")).contains("50% 1 of 2 faults"));
        browser.inspect("incidents");

        browser.find("#q").sendKeys("RAW_orders");
        browser.follow("#filter");
        assertThat(browser.texts("#incidents .status")).containsExactly("Proven fix");
    }

    private void aSenderReadsTheFixButCannotApprove(String id) throws IOException {
        browser.follow("#incident-" + id + " a");
        assertThat(browser.text("#fix .added")).contains("tmp as order_total");
        assertThat(browser.texts("#proof .passed")).hasSize(4);
        assertThat(browser.text(".node.bad")).contains("raw_orders", "root");
        assertThat(browser.text(".node.warning")).contains("fct_orders", "affected");
        assertThat(browser.text("#data")).contains("tables agree", "fct_orders");
        assertThat(browser.text("#profiles")).contains("order_total → tmp renamed");
        assertThat(browser.texts("#attempts > details > summary .status")).containsExactly("proven");
        assertThat(browser.texts("#decision form")).isEmpty();
        open("/incidents/none");
        assertThat(browser.text("h1")).isEqualTo("No such incident");
        open("/nowhere");
        assertThat(browser.text("h1")).isEqualTo("No such page");
        browser.inspect("error");
    }

    private void aDeadLetterIsCorrectedAndReplayed(Path folder) throws IOException {
        open("/dead-letters");
        server.kcat(Files.writeString(folder.resolve("broken.json"), "{\"specversion\": \"1.0\", \"id\": " + MARKUP));
        assertThat(browser.text("article pre")).contains(MARKUP);
        browser.follow("article button");
        assertThat(browser.text(".problem")).contains("still cannot be read");
        browser.find("article summary").click();
        browser.inspect("dead-letters");
        browser.driver()
                .executeScript(
                        "document.querySelector('textarea').value = arguments[0]",
                        Repo.failure("2", "stg_orders", ERROR).replaceFirst(",", "," + " ".repeat(20_000)));
        browser.follow("article button");
        assertThat(browser.text("main")).contains("events were accepted", "No dead letters");
    }

    private void anApproverDeclinesAndAsksForAnotherAttempt(String id) throws IOException {
        browser.follow("#sign-out");
        // The link that the demo prints.
        browser.driver().get(server.url() + "/incidents/" + id + "#token=" + Server.APPROVER);
        signIn("reviewer-a");
        // As it is sent, since a live update would put the right value back.
        browser.driver()
                .executeScript(
                        "arguments[0].form.onsubmit = () => { arguments[0].value = 'forged'; }",
                        browser.find("#approval [name=form]"));
        browser.follow("#approve");
        assertThat(browser.text("main")).contains("nothing was done");
        browser.follow("#back");
        browser.find("#reason").sendKeys("Not the final name " + MARKUP);
        browser.follow("#decline");
        assertThat(browser.text(".notice")).contains("declined by reviewer-a (shared token)", MARKUP);

        repo.replace(ORDERS, "tmp", "gross");
        browser.find("#close");
        browser.inspect("declined");
        browser.find("#reason").sendKeys("It has another name now");
        browser.follow("#retry");
        browser.find("#approve");
        assertThat(browser.text("#fix .added")).contains("gross as order_total");
        assertThat(browser.text("#timeline")).contains("It has another name now");

        // Someone else asks again while this page sleeps. It must not offer the new commit as the one that was read.
        browser.find("#reason").sendKeys("I was about to say");
        repo.replace(ORDERS, "gross", "gross_value");
        assertThat(server.send("POST", "/api/incidents/" + id + "/retry", OWN, "")
                        .statusCode())
                .isEqualTo(200);
        server.eventually(() -> assertThat(browser.text("#news")).contains("The fix has changed"));
        browser.follow("#approve");
        assertThat(browser.text(".problem")).contains("changed since you read it");
    }

    private void anEscalationShowsHostileTextAsText() throws IOException {
        open("/?status=escalated");
        browser.follow("#incidents a");
        assertThat(browser.text("#decision")).contains("restore the rights");
        browser.inspect("escalation");
        String id = browser.text("#facts code");
        HostileDossier.about(browser.driver().getTitle().replaceFirst(": Escalated.*", ""))
                .forEach(entry -> Dossiers.clerk(database).store().accept(id, entry));
        open("/incidents/" + id);
        browser.find("#attempts summary").click();
        assertThat(List.of(
                        "h1",
                        "#error",
                        ".node.warning",
                        "#profiles",
                        "#attempts .added",
                        "#attempts .differing",
                        "#issues"))
                .allMatch(part -> browser.text(part).contains("<img src=x onerror=alert(1)>"));
        browser.inspect("hostile");
        browser.follow("#lineage a");
        assertThat(browser.texts(".node")).hasSize(HostileDossier.NODES);
        browser.inspect("large-graph");
        browser.follow("#close");
        server.eventually(() -> assertThat(browser.text("#status")).isEqualTo("Closed"));
    }

    private void aNamedPersonApprovesWithoutScripts(String id) throws IOException {
        browser.allowScripts(false);
        browser.follow("#sign-out");
        open("/incidents/" + id);
        browser.find("#token").sendKeys(OWN);
        signIn("");
        browser.inspect("review");
        browser.follow("#approve");
        assertThat(browser.text(".notice")).contains("merged by reviewer-b.");
        assertThat(repo.git("show", "main:models/stg_orders.sql")).contains("gross_value as order_total");
    }

    private void anIncidentWithoutADossierStillShowsItsFix(String id) throws IOException {
        database.change(tables -> tables.handle().execute("delete from dossier_entries"));
        open("/incidents/" + id);
        assertThat(browser.text("#request")).contains("gross_value as order_total", "Same answers");
        assertThat(browser.text("#lineage")).contains("fct_orders");
        browser.inspect("without-dossier");
    }

    private void anApproverStartsAMigrationAndWatchesIt(Path folder) throws IOException {
        Tree.empty()
                .withText("pipewright.yml", "kind: sql\nmodels: converted\nsources: legacy\n")
                .withText("legacy/people.csv", "id,first,last\n1,a,b\n2,c,\n")
                .withText("converted/names.sql", "select id, concat(first, last) as name from people\n")
                .withText("expected/names.csv", "id,name\n1,ab\n2,c\n")
                .withText("converted/odd & end.sql", "select id, name from names\n")
                .withText("expected/odd & end.csv", "id,name\n1,ab\n2,<img src=x>\n")
                .withText("converted/below.sql", "select id from \"odd & end\"\n")
                .withText("expected/below.csv", "id\n1\n2\n")
                .withText("expected/forgotten.csv", "id\n1\n")
                .writeTo(repo.folder());
        repo.commit("Add converted scripts");
        browser.allowScripts(true);
        open("/migrations");
        browser.follow("#plan");
        browser.find("#approve");
        assertThat(browser.text("#plan")).contains("No script writes forgotten", "legacy names");
        browser.inspect("migration-plan");

        browser.follow("#approve");
        server.eventually(() -> assertThat(browser.text("#status")).isEqualTo("done"));
        assertThat(browser.texts("#graph .remark")).containsExactly("✓ matches", "✕ escalated", "▲ blocked");
        assertThat(browser.text("#standing")).contains("1 of 3 scripts validated", "approved by reviewer-b");
        browser.inspect("migration");
        String report = browser.find("#report").getDomAttribute("href");
        browser.follow("#row-2 a");
        assertThat(browser.text("main")).contains("odd & end", "<img src=x>");
        browser.inspect("migration-script");

        String html = server.request("GET", report, "", "Cookie", server.session(VIEWER))
                .body();
        assertThat(html).contains("Differing columns").doesNotContain("src=x");
        browser.driver()
                .get(Files.writeString(folder.resolve("report.html"), html)
                        .toUri()
                        .toString());
        assertThat(browser.find(".card").getCssValue("border-radius")).isEqualTo("10px");
        browser.inspect("migration-report");
    }

    private void open(String page) {
        browser.driver().get(server.url() + PATH + page);
    }

    private void signIn(String name) {
        browser.find("#name").sendKeys(name);
        browser.follow("#sign-in");
    }

    private static Properties login(EmbeddedPostgres postgres) {
        Properties login = new Properties();
        login.putAll(Map.of("user", postgres.user(), "password", postgres.password()));
        return login;
    }
}
