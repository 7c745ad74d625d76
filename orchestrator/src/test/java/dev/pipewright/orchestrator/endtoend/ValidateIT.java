package dev.pipewright.orchestrator.endtoend;

import static dev.pipewright.orchestrator.endtoend.ConvertedScripts.each;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code validate} on the {@code sql} kind. */
class ValidateIT {
    @TempDir
    Path folder;

    @Test
    void takesEachScriptToItsStateAndRedoesOnlyWhatChanged() throws IOException {
        Repo repo = Repo.of(
                ConvertedScripts.withTwoFaults()
                        .add(
                                "initials",
                                "select id, given || '.' as initial from people\n",
                                "id,initial\n1,Ann.\n2,Bo.\n3,Cy.\n")
                        .add("hen", "select id from egg\n", "id\n1\n")
                        .add("egg", "select id from hen\n", "id\n1\n")
                        .add("omelette", "select id from egg\n", "id\n1\n")
                        .add("shops", "select id from branches\n", "id\n5\n")
                        .withoutLegacyOutput("labels", "select id, family || '#' as label from people\n")
                        .withoutLegacyOutput("spenders", "select id from people where spent > 10\n")
                        .add(
                                "tags",
                                "select id, lower(label) as tag from labels join spenders using (id)\n",
                                "id,tag\n2,#\n3,elm#\n")
                        .withoutLegacyOutput("families", "select id, family from people where id > 1\n")
                        .add("signs", "select id, family || '#' as sign from families\n", "id,sign\n2,#\n3,Elm#\n")
                        .files(),
                folder.resolve("repo"));
        String before = repo.state();

        Shell.Result first = validate(repo);

        assertThat(first.code()).as(first.err()).isEqualTo(1);
        JsonNode report = first.json();
        assertThat(each("status", report))
                .containsOnly(
                        entry("names", "fixed"),
                        entry("badges", "matches"),
                        entry("initials", "matches"),
                        entry("points", "escalated"),
                        entry("leaders", "blocked"),
                        entry("hen", "escalated"),
                        entry("egg", "escalated"),
                        entry("omelette", "blocked"),
                        entry("shops", "escalated"),
                        entry("labels", "fixed"),
                        entry("spenders", "matches"),
                        entry("tags", "matches"),
                        entry("families", "matches"),
                        entry("signs", "fixed"));
        assertThat(each("summary", report).get("hen")).contains("egg reads hen");
        assertThat(each("summary", report).get("shops")).contains("branches is read by shops");
        assertThat(each("needs_review", report))
                .containsEntry("labels", "true")
                .containsEntry("signs", "true")
                .containsEntry("names", "false");
        assertThat(each("summary", report).get("signs")).contains("may also lie in families");
        String branch = report.get("branch").asText();
        assertThat(changedScripts(repo, branch)).isEqualTo("models/labels.sql\nmodels/names.sql\nmodels/signs.sql");
        assertThat(changedScripts(repo, "pipewright/" + report.get("id").asText() + "/work"))
                .isEqualTo("models/names.sql");
        assertThat(repo.git("show", branch + ":docs/pipelines/names.md")).contains("people");
        assertThat(repo.ourBranches())
                .contains("/" + each("case", report).get("names") + "/test-1")
                .doesNotContain("script-leaders", "script-badges");
        assertThat(repo.state()).isEqualTo(before);
        assertThat(first.err()).contains("[14/14]", "leaders: blocked");
        assertThat(Path.of(report.get("report").asText())).content().contains("concat-null", "omelette");

        repo.git("checkout", "--quiet", branch);
        Path other = folder.resolve("other");
        repo.git("worktree", "add", "--quiet", other.toString(), "main");
        Files.writeString(other.resolve("models/points.sql"), ConvertedScripts.RIGHT_POINTS);
        Files.writeString(other.resolve("data/branches.csv"), "id\n5\n");
        new Repo(other).commit("Mend the points, and save the branches");
        String inspected = repo.git("rev-parse", "HEAD");

        JsonNode second = validate(repo).json();

        assertThat(each("status", second))
                .containsAllEntriesOf(Map.of(
                        "points",
                        "matches",
                        "leaders",
                        "matches",
                        "shops",
                        "matches",
                        "names",
                        "fixed",
                        "spenders",
                        "matches"));
        assertThat(second.get("redone").asInt()).isEqualTo(3);
        assertThat(second.get("reused").asInt()).isEqualTo(10);
        assertThat(second.get("branch").asText()).isEqualTo(branch);
        assertThat(repo.git("rev-parse", "HEAD")).isEqualTo(inspected);
        assertThat(repo.ourBranches()).doesNotContain("script-points");
        repo.git("fsck", "--strict");
    }

    @Test
    void refusesAMigrationWithoutLegacyOutputsBeforeAServerStarts() {
        Repo repo = Repo.of(
                Tree.empty()
                        .withText("pipewright.yml", "kind: sql\nsources: data\n")
                        .withText("models/one.sql", "select 1 as one\n"),
                folder.resolve("repo"));

        Shell.Result refused = validate(repo);

        assertThat(refused.code()).isEqualTo(2);
        assertThat(refused.err()).contains("no legacy output to compare with in 'expected'");
        assertThat(repo.folder().resolve(".git/pipewright/postgres")).doesNotExist();
    }

    private static String changedScripts(Repo repo, String branch) {
        return repo.git("diff", "--name-only", "main", branch, "--", ".", ":!docs");
    }

    private static Shell.Result validate(Repo repo) {
        return Shell.run(
                repo.folder(), Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1"), Shell.PIPEWRIGHT, "validate", "--json");
    }
}
