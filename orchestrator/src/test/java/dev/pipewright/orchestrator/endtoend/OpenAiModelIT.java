package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pipewright.agents.tasks.Outcome;
import dev.pipewright.orchestrator.reports.IncidentView;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class OpenAiModelIT extends ModelContract {
    @Override
    String provider() {
        return "openai";
    }

    @Override
    void addPipelines() {
        repos.put("json", Tills.movedIntoJson("json", folder));
        repos.put("review", Tills.renamed("review", folder));
        repos.put("huge", Tills.withAHugeSale("huge", folder));
    }

    @Test
    void aConversionCountsOnlyOnceTheSharedRowsBearItOut() {
        IncidentView incident = incident("json");

        assertThat(prompts("json").get(prompts("json").size() - 1).body())
                .containsSubsequence("may not hold select", "Not borne out");
        assertThat(incident.proof()).as("%s", incident).isEqualTo("proven");
        assertThat(incident.request().body())
                .contains("'gross'", "on 20 of 20 shared rows", "Written with the language model");

        repos.get("json").commit("Move the default branch");
        await().atMost(Duration.ofMinutes(3))
                .until(() -> service.database().read(tables -> tables.audit().of(incident.id())).stream()
                                .filter(entry -> entry.what().endsWith(", proven."))
                                .count()
                        == 2);
        assertThat(incident("json").request().body()).contains("Written with the language model");
    }

    @Test
    void rulesMendACommonFaultAndAReviewersCommentFeedsTheNextAttempt() {
        IncidentView first = incident("review");
        assertThat(prompts("review")).hasSize(1);
        assertThat(first.request().body()).contains("Found by rules", "wrote none of the code");
        assertThat(repos.get("review").git("show", first.branch() + ":docs/pipelines/takings.md"))
                .contains("One row stands for a sale.", "Written by the language model");

        service.reviews().retry(first.id(), "Say why in a comment", "reviewer-a");
        settle();

        IncidentView second = incident("review");
        assertThat(second.proof()).isEqualTo("proven");
        assertThat(second.request().number()).isEqualTo(first.request().number());
        assertThat(second.request().body()).contains("+-- Upstream calls cents pence.");
    }

    @Test
    void aSuspicionJudgedInvalidIsEscalatedAndACommandIsAnsweredOnItsIssue() {
        IncidentView incident = incident("huge");
        assertThat(incident.outcome()).isEqualTo(Outcome.ESCALATED);
        assertThat(incident.summary())
                .contains(
                        "takings fails its check",
                        "A language model suspects sales: One new sale",
                        "The data is at fault.");

        service.reviews().command(incident.id(), "audit", "sales", "reviewer-a");
        service.reviews().command(incident.id(), "audti", "", "reviewer-a");
        settle();

        assertThat(comments("huge")).contains("It has a key.", "There is no command called audti");
        assertThat(prompts("huge").get(prompts("huge").size() - 1)).satisfies(prompt -> {
            assertThat(prompt.tools()).containsExactly("schema");
            assertThat(prompt.body()).contains("Audit sales.");
        });
    }

    @Test
    void aCommandRunsFromTheCommandLine() {
        Shell.Result result = Shell.run(
                Tills.renamed("alone", folder).folder(),
                environment,
                Shell.PIPEWRIGHT,
                "run",
                "audit",
                "sales",
                "--json");

        assertThat(result.succeeded().json().path("answer").asText()).isEqualTo("It has a key.");
    }
}
