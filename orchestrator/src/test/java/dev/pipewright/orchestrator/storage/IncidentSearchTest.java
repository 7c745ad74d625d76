package dev.pipewright.orchestrator.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.dossier.Dossier;
import dev.pipewright.agents.dossier.Entry;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Signals;
import dev.pipewright.orchestrator.workflow.Stage;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Filters, totals and dossiers on a real database, which starts out as the first release left it. */
class IncidentSearchTest {
    @TempDir
    static Path folder;

    private static EmbeddedPostgres server;
    private static Database database;
    private static Totals afterUpgrade;

    @BeforeAll
    static void upgradeADatabase() throws SQLException {
        server = EmbeddedPostgres.startDisposable(folder.resolve("postgres"));
        Properties login = new Properties();
        login.putAll(Map.of("user", server.user(), "password", server.password()));
        Flyway.configure()
                .dataSource(server.jdbcUrl(), server.user(), server.password())
                .target("1")
                .load()
                .migrate();
        try (Connection connection = DriverManager.getConnection(server.jdbcUrl(), login);
                Statement sql = connection.createStatement()) {
            sql.execute("""
                    insert into incidents (id, project, stage, is_open, state, news) values ('old', 'shop', 'in_review', true, '{}', '');
                    insert into audit (incident, at, actor, what) values ('old', now() + interval '42 s', 'testing', 'Offered merge request 1, proven.')""");
        }
        database = new Database(server.jdbcUrl(), login);
        afterUpgrade = totals("");
    }

    @AfterAll
    static void stopDatabase() {
        database.close();
        server.close();
    }

    @BeforeEach
    void forgetEverything() {
        run("truncate incidents cascade");
    }

    private static void run(String sql) {
        database.change(tables -> tables.handle().execute(sql));
    }

    private static Totals totals(String project) {
        return database.read(tables -> Totals.read(tables, project, 30));
    }

    private static void save(String id, String project, Stage stage, Outcome outcome, String proof, String summary) {
        Incident.Cause cause = new Incident.Cause(
                "raw_" + id,
                outcome == Outcome.RETRY ? Category.TRANSIENT : Category.BAD_VALUE,
                summary,
                List.of("mart_" + id),
                true);
        Incident incident = new Incident(
                id,
                project,
                stage,
                cause,
                new Incident.Round(1, null, List.of()),
                new Incident.Result(outcome, proof, null, List.of(), false),
                Signals.emptyOverflow(id, project).heard());
        database.change(tables -> tables.incidents().save(incident));
    }

    private static IncidentPage page(Map<String, String> filter, String before, int limit) {
        return IncidentPage.read(
                database, IncidentFilter.from(filter::get), Paging.of(before, Integer.toString(limit)));
    }

    private static List<String> ids(Map<String, String> filter) {
        return page(filter, null, 1000).incidents().stream()
                .map(IncidentView::id)
                .toList();
    }

    @Test
    void theStatusFilterAgreesWithTheStatusShownAtEveryStage() {
        for (Stage stage : Stage.values()) {
            for (Outcome outcome : Outcome.values()) {
                save(
                        stage + "-" + outcome,
                        "shop",
                        stage,
                        outcome,
                        outcome == Outcome.FIX_PROPOSED ? "proven" : null,
                        "");
            }
        }
        Map<String, List<String>> shown = page(Map.of(), null, 1000).incidents().stream()
                .collect(Collectors.groupingBy(
                        view -> view.status().toLowerCase(Locale.ROOT).replace(' ', '_'),
                        Collectors.mapping(IncidentView::id, Collectors.toList())));

        assertThat(shown).containsOnlyKeys(IncidentFilter.STATUSES.subList(2, IncidentFilter.STATUSES.size()));
        shown.forEach(
                (status, expected) -> assertThat(ids(Map.of("status", status))).isEqualTo(expected));
    }

    @Test
    void filtersCombineAndPageAndTextIsOnlyText() {
        save("a", "shop", Stage.IN_REVIEW, Outcome.FIX_PROPOSED, "proven", "Upstream renamed a column");
        save("b", "shop", Stage.WITH_OWNER, Outcome.RETRY, null, "100% of \0 and \\u0000 'renamed'");
        save("c", "bank", Stage.MERGED, Outcome.FIX_PROPOSED, "proven", "Renamed again");
        save("lesson-0000000a", "shop", Stage.IN_REVIEW, Outcome.FIX_PROPOSED, null, "Renamed");
        run(
                "update incidents set notice = '{\"routing\":{\"owner\":\"finance\",\"severity\":\"low\"},\"beyond\":[]}' where id = 'b'");

        assertThat(ids(Map.of("q", " RENAMED  upstream"))).containsExactly("a");
        assertThat(ids(Map.of("q", "mart_c"))).containsExactly("c");
        assertThat(ids(Map.of("q", "%"))).containsExactly("b");
        assertThat(ids(Map.of("q", "' or 1=1 --", "owner", "\0"))).isEmpty();
        assertThat(ids(Map.of("status", "waiting"))).containsExactly("b", "a");
        assertThat(ids(Map.of("status", "open", "project", "bank"))).isEmpty();
        assertThat(ids(Map.of("owner", "finance", "category", "transient", "project", "shop")))
                .containsExactly("b");
        IncidentPage first = page(Map.of("q", "renamed"), null, 2);
        assertThat(first.incidents()).map(IncidentView::id).containsExactly("c", "b");
        assertThat(page(Map.of("q", "renamed"), first.next().toString(), 2).incidents())
                .map(IncidentView::id)
                .containsExactly("a");
        assertThat(database.<List<Incidents.Stored>>read(
                        tables -> new IncidentSearch(tables.handle()).lessonsInReview(5)))
                .hasSize(1);
        assertThatThrownBy(() -> ids(Map.of("status", "opne"))).hasMessageContaining("status must be one of");
    }

    @Test
    void totalsCountWhatTheManualSays() {
        assertThat(totals(""))
                .extracting(Totals::medianSecondsToRequest, Totals::shareRepaired, Totals::shareAccepted)
                .containsOnlyNulls();
        for (String id : List.of("10", "20", "90", "ancient", "lesson-0000000a")) {
            save(id, "shop", Stage.IN_REVIEW, Outcome.FIX_PROPOSED, "proven", "");
        }
        run("update incidents set created_at = offered_at - make_interval(secs => id::int) where length(id) = 2");
        run("update incidents set created_at = now() - interval '31 days' where id = 'ancient'");
        save("10", "shop", Stage.MERGED, Outcome.FIX_PROPOSED, "proven", "");
        save("20", "shop", Stage.WITH_OWNER, Outcome.ESCALATED, null, "");
        save("escalated", "bank", Stage.RESOLVED, Outcome.ESCALATED, null, "");
        save("passing", "shop", Stage.RESOLVED, Outcome.RETRY, null, "");
        run("""
                insert into merge_requests (incident, state, branch, base, head, patch, title, body, draft)
                select *, '', '', '', '', '', '', false from (values ('10', 'WITHDRAWN'), ('10', 'MERGED'), ('20', 'DECLINED'), ('90', 'OPEN'),
                    ('ancient', 'DECLINED'), ('lesson-0000000a', 'MERGED')) requests""");

        assertThat(totals(""))
                .isEqualTo(new Totals(30, 3, 3, 1, 1, 1, 20.0))
                .extracting(Totals::shareRepaired, Totals::shareAccepted)
                .containsExactly(0.75, 0.5);
        assertThat(totals("bank")).isEqualTo(new Totals(30, 0, 0, 1, 0, 0, null));
    }

    @Test
    void requestsFromTheFirstReleaseKeepTheirTime() {
        assertThat(afterUpgrade.medianSecondsToRequest()).isEqualTo(42.0);
    }

    @Test
    void aDossierIsWrittenOnceAndNeverByAnEarlierRound() {
        save("a", "shop", Stage.TESTING, Outcome.ESCALATED, null, "");
        Proof proof = new Proof(Proof.Verdict.REFUSED, List.of(), List.of(), List.of());
        Entry.Offer offer = new Entry.Offer(2, "new", "\0", proof, "");
        Entry.Tried first = new Entry.Tried(1, 1, "first", "", proof);
        Entry.Tried second = new Entry.Tried(2, 1, "second", "", proof);
        List.of(second, offer, first, first, new Entry.Offer(1, "old", "", proof, ""))
                .forEach(entry -> Dossiers.clerk(database).store().accept("a", entry));

        Dossier dossier = database.read(tables -> new Dossiers(tables.handle()).of("a"));

        assertThat(dossier.attempts()).containsExactly(first, second);
        assertThat(dossier.offerAt("new")).contains(offer);
        assertThat(dossier.offerAt("old")).isEmpty();
    }
}
