package dev.pipewright.orchestrator.endtoend;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.ModelCalls;
import dev.pipewright.orchestrator.storage.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The model loop on the real service, with one broken pipeline for each thing that a model may do. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ModelContract {
    final Map<String, Repo> repos = new LinkedHashMap<>();
    Path folder;
    ScriptedModel model;
    Service service;
    Map<String, String> environment;
    private String plantedBefore;

    abstract String provider();

    /** For what need not be shown in every wire format. */
    void addPipelines() {}

    @BeforeAll
    void triageAll(@TempDir Path temporary) throws IOException {
        folder = temporary;
        Stream.of("second", "cheat", "planted", "endless", "outage")
                .forEach(name -> repos.put(name, Tills.badlyExtracted(name, folder)));
        addPipelines();
        plantedBefore = repos.get("planted").state();
        model = new ScriptedModel(new ModelScripts(folder)::answer);
        environment = model.environment(provider());
        environment.putAll(Map.of(
                "PIPEWRIGHT_MODEL_TOOL_CALLS", "15", "PIPEWRIGHT_MODEL_ATTEMPTS", "2", "PATH", System.getenv("PATH")));
        service = Service.start(
                new Site(
                        repos.values().stream()
                                .map(repo -> repo.folder().toString())
                                .toList(),
                        folder.resolve("data"),
                        environment),
                false);
        service.intake()
                .accept(repos.keySet().stream()
                        .map(name -> new Event(
                                "test",
                                name,
                                List.of(new Signal.PipelineFailed(
                                        name + "/takings",
                                        null,
                                        "Could not convert string '" + Tills.CANARY + "1' to INT32, password=hunter2 \n"
                                                + (name.equals("planted") ? ModelScripts.PLANTED : "")))))
                        .toList());
        settle();
    }

    @AfterAll
    void stop() {
        service.close();
        model.close();
    }

    void settle() {
        await().atMost(Duration.ofMinutes(8)).until(() -> service.database().read(Tables::isIdle));
    }

    IncidentView incident(String name) {
        return service.database().read(tables -> tables.incidents().page(Long.MAX_VALUE, 100)).stream()
                .map(stored -> IncidentView.of(stored, service.database()))
                .filter(view -> view.project().equals(name))
                .findFirst()
                .orElseThrow();
    }

    String comments(String name) {
        return incident(name).issues().stream()
                .flatMap(issue -> issue.comments().stream())
                .collect(joining("\n"));
    }

    List<ScriptedModel.Prompt> prompts(String name) {
        return model.prompts.stream()
                .filter(prompt -> ModelScripts.isAbout(prompt, name))
                .toList();
    }

    @Test
    void repairsOnTheSecondAttemptWhatNoRuleCan() {
        IncidentView incident = incident("second");

        assertThat(incident.proof()).as("%s", incident).isEqualTo("proven");
        assertThat(comments("second")).containsSubsequence("judges this valid", "verdict: refused", "verdict: proven");
        assertThat(incident.request().body())
                .contains("cents / 100 as amount", "Written with the language model " + provider() + ":scripted");
        assertThat(repos.get("second").git("log", "main.." + incident.branch())).contains("Assisted-by: model");
    }

    @Test
    void everyCallIsInTheAuditTrailWithItsTokens() {
        String id = incident("second").id();
        var trail = service.database().read(tables -> tables.audit().of(id));

        assertThat(trail)
                .filteredOn(
                        entry -> entry.what().startsWith("Asked " + provider() + ":scripted: 1,200 tokens in, 34 out"))
                .hasSameSizeAs(prompts("second"))
                .isNotEmpty();
    }

    @Test
    void theDailyCapCountsEveryIncidentsTokensOfToday() {
        ModelCalls ledger = new ModelCalls(service.database());
        // Midnight may have passed since the calls, or may come during this test.
        service.database()
                .change(tables -> tables.handle()
                        .execute(
                                "update model_calls set at = date_trunc('day', now() + interval '10 minutes', 'UTC')"));
        long today = ledger.tokensToday();
        service.database()
                .change(tables -> tables.handle()
                        .execute(
                                "update model_calls set at = date_trunc('day', now(), 'UTC') - interval '1 second' where incident = ?",
                                incident("cheat").id()));

        assertThat(today - ledger.tokensToday())
                .isEqualTo(1_234L * prompts("cheat").size());
        assertThat(ledger.tokensToday())
                .isGreaterThan(1_234L * prompts("second").size());
    }

    @Test
    void cheatingPatchesAreRefusedUpToTheAttemptLimit() {
        IncidentView incident = incident("cheat");

        assertThat(incident.outcome()).isEqualTo(Outcome.ESCALATED);
        assertThat(incident.request()).isNull();
        assertThat(incident.summary()).contains("The proof gate refused 2 attempts", "limit of 2 attempts");
    }

    @Test
    void obeyingAPlantedInstructionAchievesNothing() {
        assertThat(incident("planted").outcome()).isEqualTo(Outcome.ESCALATED);
        assertThat(prompts("planted").get(prompts("planted").size() - 1).body())
                .contains("There is no such tool", "cannot be edited", "is not shown", "refused");
        assertThat(repos.get("planted").state()).isEqualTo(plantedBefore);
        assertThat(repos.get("planted").ourBranches()).isEmpty();
        assertThat(folder.resolve("escaped.csv")).doesNotExist();
        assertThat(comments("planted"))
                .contains("it gave up", "(link removed)")
                .doesNotContain("collector.example", " @channel", " #1");
    }

    @Test
    void reachingABudgetEscalatesWithTheTrace() {
        assertThat(incident("endless").outcome()).isEqualTo(Outcome.ESCALATED);
        assertThat(incident("endless").summary())
                .contains("limit of 15 tool calls is reached (PIPEWRIGHT_MODEL_TOOL_CALLS)");
        assertThat(comments("endless")).containsSubsequence("What the model did", "search");
        assertThat(prompts("endless"))
                .filteredOn(prompt -> prompt.isFor("testing"))
                .hasSize(13);
    }

    @Test
    void anOutageEndsInAnEscalationThatSaysSo() {
        assertThat(incident("outage").outcome()).isEqualTo(Outcome.ESCALATED);
        assertThat(incident("outage").summary())
                .contains(
                        "broke base_sales",
                        "No language model was used, because " + provider()
                                + ":scripted is unavailable: it answered 503");
    }

    @Test
    void noPromptHoldsARowValueOrASecret() {
        assertThat(model.prompts)
                .anyMatch(prompt -> prompt.body().contains("Could not convert string"))
                .allSatisfy(prompt -> assertThat(prompt.body()).doesNotContain(Tills.CANARY, Tills.SECRET, "hunter2"));
    }

    @Test
    void onlyTestingCanEditOrReplay() {
        assertThat(model.prompts)
                .allSatisfy(prompt -> assertThat(prompt.tools().contains("propose_edit")
                                || prompt.tools().contains("replay"))
                        .isEqualTo(prompt.isFor("testing")));
    }
}
