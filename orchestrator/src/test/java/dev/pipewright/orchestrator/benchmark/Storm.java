package dev.pipewright.orchestrator.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pipewright.events.Json;
import dev.pipewright.events.kafka.Message;
import dev.pipewright.events.kafka.Subscription;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.workflow.Incident;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.jdbi.v3.core.statement.PreparedBatch;

/**
 * A hundred pipelines fail at once, in a service whose agents are paused. The same records, waiting in Kafka, are read
 * by two loops that only insert them, and then by the service.
 */
public final class Storm {
    /** As a second argument: each event is a fault of its own, and the answer is only the seconds that they took. */
    static final String UNRELATED = "unrelated";

    private static final int PIPELINES = 100;
    private static final int MODELS = 10;
    private static final int WARM_UP_EVENTS = 2_000;
    private static final int SENT_AT_ONCE = 2_000;
    private static final String INSERT = "insert into bare values (?, ?)";
    private static final List<String> ERRORS = List.of(
            "Binder Error: Referenced column \"amount\" not found in FROM clause! (model %s, run %d)",
            "Database Error in model %s\n  relation \"staging.orders\" does not exist\n  query id %d",
            "Task %s failed in run %d: upstream failed",
            "Conversion Error in %s: Could not convert string 'n/a-%d' to INT32");

    /** In seconds, from the first delivery. */
    public record Times(double batched, double rowByRow, double grouped) {}

    private final Service service;

    private Storm(Service service) {
        this.service = service;
    }

    public static void main(String[] arguments) throws IOException {
        Logger.getLogger("").setLevel(Level.SEVERE);
        Path folder = Files.createTempDirectory("pipewright-benchmark");
        Site site = new Site(List.of(repository(folder.resolve("shop"))), folder.resolve("data"), Map.of());
        try (Service service = Service.start(site, false)) {
            service.database().change(tables -> {
                tables.pauseSwitch().pause("benchmark", "");
                tables.handle().execute("create table bare (position text primary key, payload text not null)");
            });
            Storm storm = new Storm(service);
            storm.blow("w", MODELS, WARM_UP_EVENTS);
            int events = Integer.parseInt(arguments[0]);
            System.out.println(Json.write(
                    List.of(arguments).contains(UNRELATED)
                            ? storm.scatter(events)
                            : storm.blow("p", PIPELINES, events)));
        } finally {
            Folders.delete(folder);
        }
    }

    /** Each pipeline is a binary tree of models. Those named {@code w} are for warming up. */
    private static String repository(Path repo) throws IOException {
        Path models = Files.createDirectories(repo.resolve("models"));
        Files.writeString(repo.resolve("pipewright.yml"), "kind: sql\nsources: data\n");
        for (Map.Entry<String, Integer> family :
                Map.of("w", MODELS, "p", PIPELINES).entrySet()) {
            for (int pipeline = 0; pipeline < family.getValue(); pipeline++) {
                String prefix = family.getKey() + pipeline + "_";
                for (int model = 0; model < MODELS; model++) {
                    Files.writeString(
                            models.resolve(prefix + model + ".sql"),
                            "select id from " + prefix + (model == 0 ? "raw" : String.valueOf((model - 1) / 2)));
                }
            }
        }
        NewRepository.commitAll(repo, "Add the pipelines");
        return repo.toString();
    }

    private Times blow(String family, int pipelines, int events) {
        assertThat(events).as("one event for each model, at least").isGreaterThanOrEqualTo(pipelines * MODELS);
        for (String topic : List.of("batched-" + family, "rows-" + family, "signals-" + family)) {
            send(topic, family, pipelines, events);
        }
        Times times = new Times(
                consume("batched-" + family, events, () -> true, this::insertBatch, () -> true),
                consume("rows-" + family, events, () -> true, this::insertEach, () -> true),
                group("signals-" + family, events));
        List<Incidents.Stored> incidents =
                service.database().read(tables -> tables.incidents().page(Long.MAX_VALUE, 1_000)).stream()
                        .filter(stored -> stored.incident().cause().root().startsWith(family))
                        .toList();
        assertThat(incidents)
                .extracting(stored -> stored.incident().cause().root())
                .containsExactlyInAnyOrderElementsOf(IntStream.range(0, pipelines)
                        .mapToObj(one -> family + one + "_0")
                        .toList());
        assertThat(incidents.stream().mapToLong(Incidents.Stored::events).sum()).isEqualTo(events);
        return times;
    }

    private double scatter(int events) {
        send("signals-u", "u", events, events);
        double seconds = group("signals-u", events);
        List<Incident> open =
                service.database().read(tables -> tables.incidents().open());
        assertThat(open).hasSize(MODELS + events);
        return seconds;
    }

    private void send(String topic, String family, int pipelines, int events) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, events).boxed().toList());
        Collections.shuffle(order, new Random(1));
        for (int from = 0; from < events; from += SENT_AT_ONCE) {
            service.bus()
                    .send(order.subList(from, Math.min(events, from + SENT_AT_ONCE)).stream()
                            .map(id -> Message.ofText(topic, "", event(family, pipelines, id)))
                            .toList());
        }
    }

    private double group(String topic, int events) {
        return consume(
                topic,
                events,
                service.backlog()::hasRoom,
                service.intake()::receive,
                () -> service.backlog().size() == 0);
    }

    /** Four in five are failures. No two have the same text, so nothing is gained by remembering one. */
    private static String event(String family, int pipelines, int id) {
        String node = family + id % pipelines + "_" + id / pipelines % MODELS;
        int kind = (id + id / (pipelines * MODELS)) % (ERRORS.size() + 1);
        boolean isFailure = kind < ERRORS.size();
        return Json.write(Map.of(
                "specversion",
                "1.0",
                "source",
                "storm",
                "id",
                family + id,
                "type",
                isFailure ? "pipewright.pipeline.failed" : "pipewright.quality.alerted",
                "data",
                isFailure
                        ? Map.of(
                                "node",
                                node,
                                "run",
                                "run-" + id,
                                "error",
                                ERRORS.get(kind).formatted(node, id))
                        : Map.of("node", node, "check", "not_null", "column", "id", "message", id + " rows are null")));
    }

    /** Like {@link #insertBatch}, one transaction for each poll. It goes around the service's listeners for commits. */
    private void insertEach(List<Subscription.Delivery> deliveries) {
        service.database()
                .read(tables -> tables.handle()
                        .inTransaction(handle -> deliveries.stream()
                                .mapToInt(delivery -> handle.execute(
                                        INSERT,
                                        delivery.position(),
                                        delivery.message().text()))
                                .sum()));
    }

    private void insertBatch(List<Subscription.Delivery> deliveries) {
        service.database()
                .read(tables -> tables.handle().inTransaction(handle -> {
                    PreparedBatch batch = handle.prepareBatch(INSERT);
                    deliveries.forEach(delivery ->
                            batch.add(delivery.position(), delivery.message().text()));
                    return batch.execute();
                }));
    }

    private double consume(
            String topic,
            int events,
            BooleanSupplier hasRoom,
            Consumer<List<Subscription.Delivery>> handler,
            BooleanSupplier isDone) {
        AtomicLong firstDelivery = new AtomicLong();
        AtomicLong handled = new AtomicLong();
        Subscription subscription = service.bus().subscribe(List.of(topic), "benchmark", hasRoom, deliveries -> {
            firstDelivery.compareAndSet(0, System.nanoTime());
            handler.accept(deliveries);
            handled.addAndGet(deliveries.size());
        });
        try (subscription) {
            await().atMost(Duration.ofMinutes(8))
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> handled.get() == events && isDone.getAsBoolean());
            return Figures.secondsSince(firstDelivery.get());
        }
    }
}
