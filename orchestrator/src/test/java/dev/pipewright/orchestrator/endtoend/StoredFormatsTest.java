package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import dev.pipewright.events.decode.Events;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.profile.Profile;
import dev.pipewright.integrations.snapshots.Snapshot;
import dev.pipewright.orchestrator.backup.Manifest;
import dev.pipewright.orchestrator.backup.Restore;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kept data folder must open in this release. The README beside them says how the next one is added. */
class StoredFormatsTest {
    @TempDir
    Path folder;

    static List<Path> kept() {
        return Folders.list(Shell.HOME.resolve("orchestrator/src/test/resources/stored")).stream()
                .filter(Files::isDirectory)
                .toList();
    }

    @ParameterizedTest
    @MethodSource("kept")
    void itOpensWithEverythingInItAndItsRequestCanBeApproved(Path fixture) throws IOException {
        Repo repo = new Repo(Files.createDirectory(folder.resolve("repo")));
        repo.git("init", "--initial-branch=main");
        repo.git(
                "fetch",
                "--update-head-ok",
                fixture.resolve("repository.bundle").toString(),
                "refs/*:refs/*");
        repo.git("reset", "--hard");
        Site site = new Site(List.of(repo.folder().toString()), null, Map.of());
        JsonNode recorded = Json.read(Files.readString(fixture.resolve("incidents.json")), JsonNode.class)
                .get("incidents");
        Manifest manifest = Restore.from(fixture.resolve("data.zip"), site);

        try (Service service = Service.start(site, false)) {
            assertThat(recorded).map(incident -> incident.get("stage").asText()).contains("in_review", "with_owner");
            recorded.forEach(
                    incident -> assertHolds(view(service, incident.get("id").asText()), incident, ""));
            for (Manifest.Table table : manifest.tables()) {
                long rows = service.database()
                        .read(tables -> tables.handle()
                                .select("select count(*) from " + table.name())
                                .mapTo(Long.class)
                                .one());
                assertThat(rows).as(table.name()).isGreaterThanOrEqualTo(table.rows());
            }
            Snapshot snapshot =
                    service.projects().first().workspace().snapshots().latest().orElseThrow();
            try (Duck duck = Duck.inMemory(folder)) {
                assertThat(Profile.of(duck, duck.relation(snapshot.inputs(), "raw_orders"))
                                .rows())
                        .isPositive()
                        .isEqualTo(snapshot.profiles().get("raw_orders").rows());
            }
            assertThat(service.intake()
                            .accept(Events.decode(Files.readAllBytes(fixture.resolve("events.jsonl")), Map.of())))
                    .as("events that are new to it")
                    .isZero();

            JsonNode open = recorded.valueStream()
                    .filter(incident -> incident.get("stage").asText().equals("in_review"))
                    .findFirst()
                    .orElseThrow();
            String id = open.get("id").asText();
            service.reviews().approve(id, open.at("/request/commit").asText(), "reviewer-a");
            await().atMost(Duration.ofMinutes(4)).until(() -> service.database().read(Tables::isIdle));

            assertThat(view(service, id).get("stage").asText()).isEqualTo("merged");
            assertThat(repo.folder().resolve("models/stg_orders.sql")).content().contains("gross as order_total");
        }
    }

    private static JsonNode view(Service service, String id) {
        Incidents.Stored stored =
                service.database().read(tables -> tables.incidents().stored(id)).orElseThrow();
        return Json.read(Json.write(IncidentView.of(stored, service.database())), JsonNode.class);
    }

    /** Fields may have been added since. */
    private static void assertHolds(JsonNode now, JsonNode then, String path) {
        if (then.isObject()) {
            then.properties()
                    .forEach(field ->
                            assertHolds(now.path(field.getKey()), field.getValue(), path + "/" + field.getKey()));
        } else if (then.isArray()) {
            assertThat(now).as(path).hasSameSizeAs(then);
            for (int i = 0; i < then.size(); i++) {
                assertHolds(now.get(i), then.get(i), path + "/" + i);
            }
        } else {
            assertThat(now.toString()).as(path).isEqualTo(then.toString());
        }
    }
}
