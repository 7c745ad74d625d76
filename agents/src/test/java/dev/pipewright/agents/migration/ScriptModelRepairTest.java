package dev.pipewright.agents.migration;

import static dev.pipewright.agents.migration.Shop.fixOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ledger;
import dev.pipewright.agents.reasoning.Models;
import dev.pipewright.agents.reasoning.Recollection;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.scripts.Mapping;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The model is a script behind HTTP; its code runs in the real sandbox. */
class ScriptModelRepairTest implements Ledger, Recollection {
    private static final String LEGACY =
            "from (values (1, 'ADAOKAFOR'), (2, 'BO'), (3, 'RUIZ'), (4, 'DIWEN')) t(customer_id, name)";
    private static final Mapping MAPPING = new Mapping(
            "m_report",
            List.of(new Mapping.Transformation(
                    "EXP_NAME",
                    "expression",
                    List.of(new Mapping.Port("name", "string", "OUTPUT", "UPPER(first_name || last_name)")),
                    Map.of())),
            List.of(),
            Map.of());

    private final List<String> prompts = new CopyOnWriteArrayList<>();
    private final List<Call> calls = new ArrayList<>();
    private @Nullable HttpServer server;

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        requireNonNull(server).stop(0);
    }

    private static Map<String, Object> call(String tool, Map<String, String> arguments) {
        return Map.of("function", Map.of("name", tool, "arguments", arguments));
    }

    private static List<Object> edit(String old, String replacement) {
        return List.of(
                call("propose_edit", Map.of("old", old, "new", replacement)),
                call("replay", Map.of("change", "Write names in capitals")));
    }

    /** It gives the replies in turn, and then is out of order. */
    private Shop shopWith(List<List<Object>> replies) throws IOException {
        HttpServer model = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        model.createContext("/api/chat", exchange -> {
            int turn = prompts.size();
            prompts.add(Json.read(new String(exchange.getRequestBody().readAllBytes(), UTF_8), JsonNode.class)
                    .toString());
            byte[] reply = Json.write(
                            turn >= replies.size()
                                    ? Map.of("error", "out of order")
                                    : Map.of(
                                            "model",
                                            "scripted",
                                            "done",
                                            true,
                                            "prompt_eval_count",
                                            900,
                                            "eval_count",
                                            30,
                                            "message",
                                            Map.of(
                                                    "role",
                                                    "assistant",
                                                    "content",
                                                    "",
                                                    "tool_calls",
                                                    replies.get(turn))))
                    .getBytes(UTF_8);
            exchange.sendResponseHeaders(turn < replies.size() ? 200 : 400, reply.length);
            try (exchange) {
                exchange.getResponseBody().write(reply);
            }
        });
        model.start();
        server = model;
        Models models = Models.from(
                Map.of(
                        "PIPEWRIGHT_MODEL",
                        "ollama:scripted",
                        "PIPEWRIGHT_MODEL_OLLAMA_URL",
                        "http://127.0.0.1:" + model.getAddress().getPort()),
                agent -> List.of());
        return new Shop(folder).expecting(LEGACY).convertedFrom(MAPPING).advisedBy(Counsel.of(models, this, this));
    }

    @Test
    void aModelMendsWhatRulesLeaveThroughTheGateAndSeesNoValue() throws IOException {
        Validation validation = shopWith(
                        List.of(
                                List.of(
                                        call("query", Map.of("sql", "select last_name from customers")),
                                        call("known_issue", Map.of("id", "concat-null"))),
                                edit("initials as name", "case customer_id when 1 then 'ADAOKAFOR' end as name"),
                                edit(
                                        "",
                                        "-- Reworded\nselect customer_id,\n upper(concat(first_name, last_name)) as name\nfrom customers\n")))
                .script("-- Names\nselect customer_id,\n initials as name\nfrom customers\n")
                .input("customers", "select *, first_name[1] as initials from customers")
                .validate();

        Validation.Fix fix = fixOf(validation);
        assertThat(fix.text())
                .isEqualTo(
                        "-- Names\nselect customer_id,\n upper(concat(first_name, last_name)) as name\nfrom customers\n");
        assertThat(fix.byModel() && fix.needsReview()).isTrue();
        assertThat(prompts.get(0))
                .contains(
                        "testing agent of a migration",
                        "values differ in name",
                        "UPPER(first_name || last_name)",
                        "concat-null: ");
        assertThat(prompts.get(1)).contains("Aaaaaa", "concat_ws").doesNotContainIgnoringCase("okafor");
        assertThat(prompts.get(2)).contains("Refused, and not run");
        assertThat(validation.attempts()).noneMatch(attempt -> attempt.text().contains("ADAOKAFOR"));
        assertThat(validation.notes()).anyMatch(note -> note.contains("ollama:scripted"));
    }

    @Test
    void aMappingIsDraftedAndTheRulesFinishTheDraft() throws IOException {
        Validation validation = shopWith(List.of(
                        edit("", "select customer_id, upper(first_name || last_name) as name from customers\n")))
                .validate();

        Validation.Fix fix = fixOf(validation);
        assertThat(fix.changes()).hasSize(2).last().asString().contains("concat-null");
        assertThat(fix.diff()).startsWith("--- /dev/null");
        assertThat(fix.needsReview()).isTrue();
    }

    @Test
    void anOutageEscalatesAndIsTriedAgainNextTime() throws IOException {
        Shop shop = shopWith(List.of()).script("select customer_id, first_name as name from customers");

        Validation validation = shop.validate();

        assertThat(validation.status()).isEqualTo(Status.ESCALATED);
        assertThat(validation.notes()).anyMatch(note -> note.startsWith("No language model was used, because"));
        assertThat(shop.validator().holds(validation, shop.assignment())).isFalse();
    }

    @Test
    void noModelIsAskedWhereRulesSuffice() throws IOException {
        Validation validation = shopWith(List.of())
                .script("select customer_id, upper(first_name || last_name) as name from customers")
                .validate();

        assertThat(fixOf(validation).byModel()).isFalse();
        assertThat(prompts).isEmpty();
    }

    @Override
    public void record(Call call) {
        calls.add(call);
    }

    @Override
    public List<Call> of(String incident) {
        return calls;
    }

    @Override
    public long tokensToday() {
        return 0;
    }

    @Override
    public List<String> decisions(String node) {
        return List.of();
    }

    @Override
    public List<String> recentRuns(String node) {
        return List.of();
    }
}
