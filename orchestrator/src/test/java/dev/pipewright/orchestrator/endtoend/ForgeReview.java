package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.standins.StandIn.OTHER_WRITER;
import static dev.pipewright.orchestrator.standins.StandIn.TRIAGER;
import static dev.pipewright.orchestrator.standins.StandIn.WRITER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.orchestrator.standins.StandIn;
import dev.pipewright.orchestrator.standins.Ticket;
import dev.pipewright.orchestrator.standins.Ticket.Kind;
import java.util.ArrayList;
import java.util.List;

/** The steps from a failure to its merge, with the review on a hosted forge. */
final class ForgeReview {
    static final String MODEL = "models/stg_orders.sql";
    private static final String ORDERS = "data/current/raw_orders.csv";

    private final Server server;
    private final StandIn forge;
    private final String hook;
    private final boolean sendsWebhooks;

    ForgeReview(Server server, StandIn forge, String hook, boolean sendsWebhooks) {
        this.server = server;
        this.forge = forge;
        this.hook = hook;
        this.sendsWebhooks = sendsWebhooks;
    }

    static Tree withARenamedColumn() {
        Tree example = Tree.ofFolder(Shell.HOME.resolve("examples/orders-sql"));
        return example.withText(ORDERS, example.text(ORDERS).replace("order_total", "gross"));
    }

    Ticket request() {
        return forge.requests().get(0);
    }

    void failAndAwaitTheRequest() {
        forge.wire.loseAnswersTo("POST .*/issues", "POST .*/(pulls|merge_requests)");
        server.post(Repo.failure("1", "stg_orders", "Binder Error: Referenced column \"order_total\" not found"));

        JsonNode incident = server.awaitStage("in_review");

        assertThat(incident.at("/request/url").asText()).isEqualTo(forge.urlOf(request()));
        assertThat(incident.at("/issues/0/url").asText())
                .isEqualTo(forge.urlOf(forge.issues().get(0)));
        assertThat(request().body).contains("gross as order_total");
        assertThat(forge.statuses.get(request().head)).startsWith("success");
        assertThat(deliver(forge.webhook(request(), "a guess"))).isEqualTo(401);
    }

    /** The approvals given here are stale or unauthorised by the time that they could count. */
    void askForAnotherAttempt() {
        String first = request().head;
        synchronized (forge) {
            forge.review(request(), OTHER_WRITER, Kind.APPROVED, "");
            forge.review(request(), WRITER, Kind.CHANGES_REQUESTED, "Try once more");
            forge.push("main", "NOTES.md", "Unrelated");
        }
        announce();
        server.eventually(() -> assertThat(request().head).isNotEqualTo(first));
        awaitStatus("success");
        forge.review(request(), TRIAGER, Kind.APPROVED, "");
        announce();
    }

    void pushABadCommitAndMendIt() {
        String fix = forge.git.textOn(request().branch, MODEL);
        forge.push(request().branch, MODEL, fix.replace("gross as", "gross / 2 as"));
        announce();
        awaitStatus("failed");
        server.awaitStage("with_owner");

        forge.push(request().branch, MODEL, fix + "-- The export calls it gross.\n");
        announce();
        awaitStatus("success");
    }

    void approveAndAwaitTheMerge(String name) {
        assertThat(request().isMerged()).isFalse();
        forge.review(request(), WRITER, Kind.APPROVED, "");
        announce();

        JsonNode incident = server.awaitStage("merged");

        assertThat(incident.at("/request/decided_by").asText()).isEqualTo(WRITER + " on " + name);
        assertThat(incident.path("proof").asText()).isEqualTo("proven");
        assertThat(forge.git.textOn("main", MODEL)).contains("gross as order_total");
        assertThat(forge.requests())
                .filteredOn(other -> other.branch.equals(request().branch))
                .hasSize(1);
        assertThat(request().events(Kind.CLOSED)).hasSize(1);
        server.eventually(() -> {
            assertThat(forge.issues()).singleElement().matches(issue -> !issue.open);
            assertThat(forge.git
                            .repository()
                            .branches("pipewright/" + incident.get("id").asText()))
                    .isEmpty();
        });
    }

    private void awaitStatus(String state) {
        server.eventually(() -> assertThat(forge.statuses.get(request().head)).startsWith(state));
    }

    /** Twice, as a replay would. */
    private void announce() {
        StandIn.Delivery delivery = forge.webhook(request(), StandIn.WEBHOOK_SECRET);
        if (sendsWebhooks) {
            assertThat(List.of(deliver(delivery), deliver(delivery))).containsOnly(202);
        }
    }

    private int deliver(StandIn.Delivery delivery) {
        List<String> headers = new ArrayList<>(List.of("Content-Type", "application/json"));
        delivery.headers().forEach((name, value) -> headers.addAll(List.of(name, value)));
        return server.request("POST", "/api/webhooks/" + hook, delivery.body(), headers.toArray(String[]::new))
                .statusCode();
    }
}
