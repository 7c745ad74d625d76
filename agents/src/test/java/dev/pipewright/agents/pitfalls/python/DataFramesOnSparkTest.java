package dev.pipewright.agents.pitfalls.python;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.data.*;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.scripts.*;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.stream.*;
import org.junit.jupiter.api.*;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs a script before and after its remedies on real Spark. Only the second may give the legacy rows. */
@Tag("long")
class DataFramesOnSparkTest {
    @TempDir
    static Path scratch;

    private static Duck duck;

    /** The first case of each known issue; all of them under {@code bin/benchmark catalogue}. */
    static Stream<Case> cases() {
        Set<String> shown = new HashSet<>();
        return Case.all().stream()
                .filter(each -> !each.said("take").isEmpty())
                .filter(each -> shown.addAll(issues(each)) || Boolean.getBoolean("pipewright.all-cases"));
    }

    @BeforeAll
    static void open() {
        duck = Duck.inMemory(scratch);
    }

    @AfterAll
    static void close() {
        duck.close();
    }

    @ParameterizedTest
    @MethodSource("cases")
    void givesTheLegacyRows(Case each) throws IOException {
        Path folder = Files.createTempDirectory(scratch, "case");
        Map<String, Path> inputs = new TreeMap<>();
        each.inputs().forEach((name, table) -> {
            inputs.put(name, folder.resolve(name + ".parquet"));
            duck.execute("COPY (%s) TO %s"
                    .formatted(query(table), Sql.literal(inputs.get(name).toString())));
        });
        String parameters = each.parameters().entrySet().stream()
                .map(pair -> pair.getKey() + ": " + pair.getValue())
                .collect(Collectors.joining(", "));
        try (ScriptRunner runner = PipelineKinds.runner(
                ConfigFile.parse("kind: pyspark\nsources: data\nparameters: {" + parameters + "}"),
                new Project(null, false, folder, System.getenv()))) {
            ScriptResult before =
                    runner.run(code(each.before()), "case", inputs, Files.createDirectory(folder.resolve("before")));
            ScriptResult after = runner.run(
                    code(each.remedied(each.before())), "case", inputs, Files.createDirectory(folder.resolve("after")));

            assertThat(differences(after, each.legacy())).as("%s", each).isEmpty();
            assertThat(differences(before, each.legacy()).isEmpty())
                    .as("%s was right before", each)
                    .isEqualTo(isAdvice(each));
        }
    }

    private static List<String> issues(Case each) {
        return each.said("take").stream()
                .map(take -> take.replaceFirst(":.*", ""))
                .toList();
    }

    private static boolean isAdvice(Case each) {
        return Stream.of(MigrationIssue.values())
                .anyMatch(issue -> issue.kind() == Suspect.Kind.OPTIMIZATION
                        && issues(each).contains(issue.id()));
    }

    private static Tree code(String script) {
        return Tree.empty().withText("models/case.py", script);
    }

    private static List<String> differences(ScriptResult result, Case.Table legacy) {
        if (result.error() != null) {
            return List.of(result.error());
        }
        String output = "read_parquet(%s)"
                .formatted(Sql.literal(result.outputs().get("case").toString()));
        List<String> names = legacy.columns().stream().map(Column::name).toList();
        List<String> written = duck.columns(output).stream().map(Column::name).toList();
        if (!written.stream().sorted().toList().equals(names.stream().sorted().toList())) {
            return List.of("columns " + written);
        }
        String ours = "SELECT %s FROM %s"
                .formatted(names.stream().map(Sql::identifier).collect(Collectors.joining(", ")), output);
        return duck
                .rows(
                        "SELECT 'extra', * FROM (%1$s EXCEPT ALL %2$s) UNION ALL SELECT 'missing', * FROM (%2$s EXCEPT ALL %1$s)"
                                .formatted(ours, query(legacy)))
                .stream()
                .map(Object::toString)
                .toList();
    }

    private static String query(Case.Table table) {
        return "SELECT %s FROM (VALUES %s)"
                .formatted(
                        IntStream.range(0, table.columns().size())
                                .mapToObj(index -> "CAST(col%d AS %s) AS %s"
                                        .formatted(
                                                index,
                                                table.columns().get(index).type(),
                                                Sql.identifier(table.columns()
                                                        .get(index)
                                                        .name())))
                                .collect(Collectors.joining(", ")),
                        table.rows().stream()
                                .map(row -> row.stream()
                                        .map(value ->
                                                value.equals("NULL") || value.equals("''") ? value : Sql.literal(value))
                                        .collect(Collectors.joining(", ", "(", ")")))
                                .collect(Collectors.joining(", ")));
    }
}
