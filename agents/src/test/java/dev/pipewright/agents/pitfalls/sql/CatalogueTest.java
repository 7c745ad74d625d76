package dev.pipewright.agents.pitfalls.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sql.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the catalogue to its promise and its page. That the cases give the legacy rows is for the tests that run them. */
class CatalogueTest {
    private static final List<String> IDS =
            Stream.of(MigrationIssue.values()).map(MigrationIssue::id).toList();

    @Test
    void hasThirtyKnownIssuesAndTwentyWithARemedyThatIsRunOnSpark() {
        Set<String> onSpark =
                SqlCase.on(Engine.SPARK).stream().map(SqlCase::knownIssue).collect(Collectors.toSet());

        assertThat(Catalogue.builtIn().entries())
                .extracting(IssueEntry::id)
                .hasSizeGreaterThanOrEqualTo(30)
                .containsExactlyInAnyOrderElementsOf(IDS);
        assertThat(onSpark).hasSizeGreaterThanOrEqualTo(20);
        assertThat(IDS)
                .filteredOn(id -> !onSpark.contains(id) && !withDataFrameCase().contains(id))
                .as("a fault that Spark does not have")
                .containsExactly("substring-start");
    }

    @Test
    void thePageListsEachWithItsCategoryAndTheRemediesThatHaveACase() throws IOException {
        Set<String> inSql = SqlCase.all().stream().map(SqlCase::knownIssue).collect(Collectors.toSet());
        Set<String> inDataFrames = withDataFrameCase();

        List<String> listed =
                Files.readAllLines(Path.of(System.getProperty("pipewright.home"), "docs/catalogue.md")).stream()
                        .filter(line -> line.matches("\\| `[a-z-]+` .*"))
                        .map(line -> line.split("\\s*\\|\\s*", -1))
                        .map(cells -> String.join(
                                " ", cells[1], cells[2], "" + !cells[4].equals("no"), "" + !cells[5].equals("no")))
                        .toList();

        assertThat(listed)
                .containsExactlyInAnyOrderElementsOf(Stream.of(MigrationIssue.values())
                        .map(issue -> "`%s` %s %s %s"
                                .formatted(
                                        issue.id(),
                                        issue.kind().label(),
                                        inSql.contains(issue.id()),
                                        inDataFrames.contains(issue.id())))
                        .toList());
    }

    @Test
    void findsSqlAndDataFrameSuspectsInTheOrderOfTheText() {
        Script script = SqlCase.script("job.py", """
                from pyspark.sql import functions as F
                rows = spark.table("people").withColumn("name", F.concat(F.col("given"), F.col("family")))
                rows = rows.filter("id > $$Most").selectExpr("iif(id > 1, 1, 0) as n")
                """, Engine.SPARK, List.of());

        assertThat(Catalogue.builtIn().suspects(script))
                .extracting(Suspect::knownIssue)
                .containsSubsequence("concat-null", "unbound-parameter", "legacy-function");
    }

    @Test
    void aRuleThatFailsFindsNothing() {
        assertThat(Catalogue.guarded(this, SqlCase.script("a.sql", "", Engine.DUCKDB, List.of()), () -> {
                    throw new IllegalStateException("odd code");
                }))
                .isEmpty();
    }

    @Test
    void aChangeFitsIfItsEditsAreApartAndWithinTheText() {
        Change.Edit first = new Change.Edit(new Span(0, 2), "x");

        assertThat(new Change("", List.of(first, new Change.Edit(new Span(2, 3), "y")), true).fits("abc"))
                .isTrue();
        assertThat(new Change("", List.of(first, new Change.Edit(new Span(1, 3), "y")), true).fits("abc"))
                .isFalse();
        assertThat(new Change("", List.of(first), true).fits("a")).isFalse();
    }

    private static Set<String> withDataFrameCase() {
        Tree files = Tree.ofFolder(Path.of("src/test/dataframes"));
        return files.paths().stream()
                .flatMap(file -> Pattern.compile("(?m)^take ([a-z-]+)")
                        .matcher(files.text(file))
                        .results())
                .map(take -> take.group(1))
                .collect(Collectors.toSet());
    }
}
