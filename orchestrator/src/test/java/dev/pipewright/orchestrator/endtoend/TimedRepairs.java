package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.postgres.EmbeddedPostgres;
import dev.pipewright.integrations.postgres.PostgresAddress;
import dev.pipewright.orchestrator.storage.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** Has one running service repair a renamed column in each of several copies of an example, one after the other. */
final class TimedRepairs {
    private static final Pattern REPLAY = Pattern.compile("Replayed the pipeline in (\\d+) ms");

    /** {@code replaying} is the part of {@code seconds} during which at least one replay ran. */
    record Repair(double seconds, int replays, double replaying) {
        double beyondReplays() {
            return seconds - replaying;
        }
    }

    /** In milliseconds since the epoch. */
    private record Interval(long from, long to) {}

    private TimedRepairs() {}

    static List<Repair> of(List<Repo> copies, Path data) throws IOException {
        List<Repair> repairs = new ArrayList<>();
        for (Repo copy : copies) {
            copy.replace("data/current/raw_orders.csv", "order_total", "gross");
        }
        try (Server server = new Server(
                copies.stream().map(copy -> copy.folder().toString()).toList(),
                data,
                Map.of("JAVA_OPTS", "", "PIPEWRIGHT_LOG_FORMAT", "json"))) {
            PostgresAddress address =
                    EmbeddedPostgres.runningIn(data.resolve("postgres")).orElseThrow();
            try (Handle database = Jdbi.open(address.jdbcUrl(), address.properties())) {
                // This concerns no node, and is dismissed once every graph has been read.
                server.post(Repo.event("ready", "data.arrived", Map.of("dataset", "nothing")));
                for (Repo copy : copies) {
                    server.eventually(
                            () -> assertThat(new Tables(database).isIdle()).isTrue());
                    repairs.add(repair(
                            server, database, String.valueOf(copy.folder().getFileName())));
                }
            }
        }
        return repairs;
    }

    private static Repair repair(Server server, Handle database, String project) throws IOException {
        long sent = System.currentTimeMillis();
        server.post(Repo.failure(project, project + "/stg_orders", "failed"));
        String query =
                "select (extract(epoch from offered_at) * 1000)::bigint from incidents where project = ? and offered_at is not null";
        server.eventually(() -> assertThat(
                        database.select(query, project).mapTo(Long.class).list())
                .hasSize(1));
        long offered = database.select(query, project).mapTo(Long.class).one();
        assertThat(server.awaitStage("in_review").get("proof").asText()).isEqualTo("proven");

        List<Interval> replays = replaysIn(server.log()).stream()
                .filter(replay -> replay.to() > sent && replay.from() < offered)
                .sorted(Comparator.comparingLong(Interval::from))
                .toList();
        assertThat(replays).isNotEmpty();
        long replaying = 0;
        long counted = sent;
        for (Interval replay : replays) {
            replaying += Math.max(0, replay.to() - Math.max(counted, replay.from()));
            counted = Math.max(counted, replay.to());
        }
        return new Repair((offered - sent) / 1e3, replays.size(), replaying / 1e3);
    }

    private static List<Interval> replaysIn(Path log) throws IOException {
        List<Interval> replays = new ArrayList<>();
        for (String line : Files.readAllLines(log)) {
            Matcher replay = REPLAY.matcher(line);
            if (replay.find()) {
                long end = Instant.parse(
                                Json.read(line, JsonNode.class).get("time").asText())
                        .toEpochMilli();
                replays.add(new Interval(end - Long.parseLong(replay.group(1)), end));
            }
        }
        return replays;
    }
}
