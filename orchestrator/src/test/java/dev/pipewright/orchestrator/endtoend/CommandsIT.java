package dev.pipewright.orchestrator.endtoend;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsIT {
    @TempDir
    Path folder;

    private Shell.Result triage(Repo repo, String... events) throws IOException {
        Path file = Files.writeString(Files.createTempFile(folder, "events", ".jsonl"), String.join("\n", events));
        return Shell.run(
                folder, Shell.PIPEWRIGHT, "triage", "--repo", repo.folder().toString(), "--json", file.toString());
    }

    @Test
    void aNewUserGoesFromInitToOneIncidentForEachCause() throws IOException {
        Repo repo = Repo.of(
                Tree.empty()
                        .withText(
                                "feeds/trees.csv", "tag,species,girth\nT1,oak,210\nT2,elm,95\nT3,oak,180\nT4,ash,60\n")
                        .withText("feeds/rain.csv", "day,mm,gauge\n2026-01-01,4,a\n2026-01-02,0,a\n2026-01-03,11,b\n")
                        .withText("sql/big_trees.sql", "select tag from trees where girth > 100")
                        .withText("sql/girths.sql", "select species, max(girth) as widest from trees group by 1")
                        .withText("sql/report.sql", "select count(*) as n from girths")
                        .withText("feeds/paths.csv", "name,km\nridge,4\nbrook,2\n")
                        .withText("sql/long_paths.sql", "select name from paths where km > 3")
                        .withText("sql/wet_days.sql", "select day from rain where mm > 0"),
                folder.resolve("a forest"));
        Shell.run(repo.folder(), Shell.PIPEWRIGHT, "init").succeeded();
        repo.commit("Connect Pipewright");
        Shell.run(repo.folder(), Shell.PIPEWRIGHT, "snapshot").succeeded();
        repo.replace("feeds/trees.csv", "girth", "Umfang cm");
        repo.replace("feeds/rain.csv", ",\\w+,", ",");
        String before = repo.state();
        String[] events = {
            Repo.failure("1", "report", "upstream failed"),
            Repo.failure("2", "big_trees", "Connection reset by peer"),
            Repo.failure("3", "girths", "Binder Error: Referenced column \"girth\" not found"),
            Repo.failure("4", "wet_days", "Binder Error: Referenced column \"mm\" not found"),
            Repo.failure("4", "wet_days", "Binder Error: Referenced column \"mm\" not found"),
            Repo.event(
                    "7",
                    "schema.changed",
                    Map.of("dataset", "paths", "ddl", "alter table paths add column lit boolean")),
            Repo.failure("5", "long_paths", "429 Client Error: Too Many Requests"),
            Repo.event(
                    "6",
                    "schema.changed",
                    Map.of("dataset", "hr.staff", "ddl", "alter table staff add column desk int"))
        };

        JsonNode incidents = triage(repo, events).succeeded().json().get("incidents");

        assertThat(incidents)
                .extracting(incident -> Stream.of("root", "category", "events", "outcome", "proof")
                        .map(field -> incident.get(field).asText())
                        .collect(joining(" ")))
                .containsExactlyInAnyOrder(
                        "trees missing_column 3 fix_proposed proven",
                        "rain missing_column 1 escalated null",
                        "long_paths transient 2 retry null",
                        "hr.staff unknown 1 no_action null");
        assertThat(incidents)
                .filteredOn(incident -> incident.get("root").asText().equals("rain"))
                .singleElement()
                .satisfies(escalated -> {
                    assertThat(escalated.get("request").isNull()
                                    && escalated.get("branch").isNull())
                            .isTrue();
                    assertThat(escalated.at("/issues/0/status").asText()).isEqualTo("escalated");
                    assertThat(escalated.at("/issues/0/body").asText()).contains("rain.mm is gone", "wet_days");
                });
        assertThat(repo.ourBranches().lines().map(line -> line.substring(line.lastIndexOf('/') + 1)))
                .containsExactly("docs", "test-1", "work");
        assertThat(repo.state()).isEqualTo(before);

        String branches = repo.ourBranches();
        Shell.Result again = triage(repo, String.join("\n", events), "{\"specversion\": ");

        assertThat(again.json().get("incidents")).isEqualTo(incidents);
        assertThat(again.code()).isEqualTo(2);
        assertThat(again.err()).contains("line 9");
        assertThat(repo.ourBranches()).isEqualTo(branches);
    }

    @Test
    void badInputIsOneSentenceAndExitCodeTwo() throws IOException {
        Repo repo = Repo.of(Tree.empty().withText("pipewright.yml", "kind: dbt\nchekcs: {}\n"), folder.resolve("repo"));
        String event = Repo.failure("1", "a", "b");

        assertThat(List.of(triage(repo, event), triage(repo, "{\"hello\": 1}"), triage(new Repo(folder), event)))
                .allSatisfy(result -> assertThat(result.code()).isEqualTo(2))
                .allSatisfy(result -> assertThat(result.err().lines()).hasSize(1))
                .first()
                .satisfies(result -> assertThat(result.json().get("error").asText())
                        .isEqualTo("pipewright.yml:2: unknown key 'chekcs'; did you mean 'checks'?"));
    }
}
