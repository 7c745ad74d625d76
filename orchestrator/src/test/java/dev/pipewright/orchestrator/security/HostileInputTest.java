package dev.pipewright.orchestrator.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.agents.documentation.NodeDocs;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.events.decode.Events;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.kinds.PipelineKinds;
import dev.pipewright.integrations.pipeline.CheckResult;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Pipeline;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.pipeline.Replay;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.Replacement;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.snapshots.Snapshots;
import dev.pipewright.integrations.sql.ColumnChange;
import dev.pipewright.integrations.sql.Dialect;
import dev.pipewright.integrations.sql.InputChange;
import dev.pipewright.integrations.sql.InputRewrite;
import dev.pipewright.integrations.sql.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostileInputTest {
    private static final String SETTINGS = "kind: sql\nsources: data\n";
    private static final Tree CODE = Tree.empty()
            .withText("pipewright.yml", SETTINGS)
            .withText("data/pets.csv", "id,age\n1,3\n")
            .withText("models/a.sql", "select id, age from pets");

    @TempDir
    Path folder;

    private Tripwire tripwire;

    @BeforeEach
    void layTheWire() throws IOException {
        tripwire = new Tripwire(folder.resolve("private"));
    }

    @AfterEach
    void nothingWasTouched() {
        tripwire.close();
    }

    private Run replay(Tree code, String checks) {
        try (Pipeline pipeline = PipelineKinds.open(
                ConfigFile.parse(SETTINGS + checks), new Project(null, false, folder.resolve("scratch"), Map.of()))) {
            return pipeline.replay(new Replay(code, new Inputs.Today(), true, null));
        }
    }

    private GitRepository repository() {
        CODE.writeTo(folder.resolve("repo"));
        NewRepository.commitAll(folder.resolve("repo"), "Start");
        return GitRepository.open(folder.resolve("repo"), null);
    }

    @Test
    void neitherAModelNorACheckReachesAFileOrAServerOrHidesAStatement() {
        List<String> queries = tripwire.fill("""
                from 'FILE'
                from read_blob('FILE')
                from glob('FILE')
                from sniff_csv('FILE')
                from query('from read_text(''FILE'')')
                from read_csv('URL/a.csv')
                select 1; install httpfs from 'URL'
                select 1; copy a to 'FILE'
                select '{#' as x; drop table a; select '#}'
                select $é$'$é$ as x; drop table a; select $é$'$é$
                """).lines().toList();
        Tree code = CODE.withText("models/fine.sql", "select ';' as \"a;b\", $$;$$ as c from a;");
        for (int index = 0; index < queries.size(); index++) {
            code = code.withText("models/m" + index + ".sql", queries.get(index));
        }

        Run run = replay(
                code,
                "checks: {a: "
                        + Json.write(queries.stream()
                                .map(query -> Map.of("test", "sql", "query", query))
                                .toList()) + "}");

        assertThat(run.outputs().tables()).containsOnlyKeys("a", "fine");
        assertThat(run.errors().get("m8")).contains("only one SELECT");
        assertThat(run.checks())
                .hasSizeGreaterThanOrEqualTo(8)
                .allMatch(check -> check.detail().startsWith("could not run"));
        assertThat(run.errors() + " " + run.checks()).doesNotContain(Tripwire.SECRET);
    }

    @Test
    void theNamesOfFilesAndColumnsStayNames() {
        String name = "x'\"; drop table a; --*";
        String quoted = Sql.identifier(name);
        Tree code = CODE.withText("data/" + name + ".csv", quoted + ",b\n1,2\n")
                .withText("models/$(m)'.sql", "select " + quoted + " from " + quoted);

        Run run = replay(
                code, "checks: " + Json.write(Map.of("$(m)'", List.of(Map.of("test", "unique", "column", name)))));

        assertThat(run.errors()).isEmpty();
        assertThat(run.outputs().tables()).containsOnlyKeys("a", "$(m)'");
        assertThat(run.checks()).singleElement().matches(CheckResult::passed);
        assertThat(List.of("../../a", "..", "/a", ".git", "a\\b\n"))
                .map(NodeDocs::pathOf)
                .allMatch(path -> path.matches("docs/pipelines/\\w[\\w.]*\\.md"));
    }

    @Test
    void aNameFromUpstreamNeverBecomesJinja() {
        String model = "select age, '{{ var(\"unit\") }}' as unit from {{ ref('pets') }}";
        for (String name : List.of("years", "{{ 6 * 7 }}", "{% do log(1) %}", "a{#")) {
            List<String> candidates = InputRewrite.candidates(
                    model,
                    relation -> Optional.of(List.of("age")),
                    relation -> Optional.of(List.of(name)),
                    List.of(new InputChange("pets", null, List.of(new ColumnChange("age", name, null)), false)),
                    Dialect.DUCKDB);

            assertThat(candidates).isNotEmpty().allMatch(text -> text.contains(name) == name.equals("years"), name);
        }
    }

    @Test
    void aNameFromUpstreamNeverBecomesPython() {
        String name = "\"\"\"'''{print(1)}\\";
        List<String> edited = new ArrayList<>();
        for (String literal : List.of("'a'", "\"\"\"a\"\"\"", "f'a'", "f\"\"\"a\"\"\"", "r'a'", "rf\"a\"")) {
            String script = "spark.sql(" + literal + ")";
            for (List<Replacement> edits :
                    SparkSql.in(Python.of(script)).get(0).string().replace(new Span(0, 1), name).stream()
                            .toList()) {
                StringBuilder text = new StringBuilder(script);
                edits.stream()
                        .sorted(Comparator.comparingInt(edit -> -edit.span().start()))
                        .forEach(edit ->
                                text.replace(edit.span().start(), edit.span().end(), edit.text()));

                assertThat(SparkSql.in(Python.of(text.toString())))
                        .as(literal)
                        .singleElement()
                        .satisfies(sql -> {
                            assertThat(sql.sql()).isEqualTo(name);
                            assertThat(sql.string().holes()).isEmpty();
                        });
                edited.add(literal);
            }
        }
        assertThat(edited).contains("'a'", "f'a'");
    }

    @Test
    void noPathOrRevisionLeadsOutOfARepository() throws IOException {
        assertThatThrownBy(() ->
                        Tree.empty().withText("../private/private.csv", "").writeTo(folder.resolve("copy")))
                .isInstanceOf(BadInputException.class);
        try (GitRepository git = repository()) {
            Files.createSymbolicLink(folder.resolve("repo/link.sql"), tripwire.file);
            Files.createSymbolicLink(folder.resolve("repo/docs"), tripwire.file.getParent());
            String linked = NewRepository.commitAll(folder.resolve("repo"), "Link");

            assertThat(git.commits().tree(linked).paths()).isEqualTo(CODE.paths());
            assertThat(Tree.ofFolder(folder.resolve("repo")).paths()).isEqualTo(CODE.paths());
            assertThat(git.commits().file(linked, "link.sql")).isEmpty();
            for (String path :
                    List.of("docs/private.csv", "../private/private.csv", "/a", "a//b", ".git/config", "a/.GIT/b")) {
                assertThatThrownBy(() -> git.commits().commitFiles(linked, Map.of(path, new byte[0]), "Write"))
                        .as(path)
                        .isInstanceOf(BadInputException.class);
            }
            git.fastForwardDefault(git.commits().commit(linked, CODE.withText("docs/private.csv", "ours"), "Write"));

            Path ref = Files.writeString(folder.resolve("ref"), linked + "\n");
            for (String revision : List.of(
                    "../../ref",
                    "../../../../ref",
                    ref.toString(),
                    "--help",
                    "a b",
                    "HEAD@{",
                    "HEAD~99999999999",
                    "HEAD:models",
                    "@{-1}",
                    "^",
                    "")) {
                assertThat(git.commits().resolve(revision)).as(revision).isEmpty();
                assertThat(git.tip(revision)).as(revision).isEmpty();
            }
        }
    }

    @Test
    void anEventFullOfAddressesIsInvestigatedWithoutACallToAny() {
        String events = tripwire.fill("""
                {"specversion": "1.0", "id": "URL", "source": "URL", "dataschema": "URL", "dataref": "URL", "type": "pipewright.pipeline.failed", "data": {"node": "a", "run": "URL", "repo": "URL/a.git", "error": "Cannot read 'URL/a.csv' or 'FILE'"}}
                {"eventType": "FAIL", "eventTime": "2026-01-01T00:00:00Z", "producer": "URL", "schemaUrl": "URL", "run": {"runId": "r"}, "job": {"namespace": "URL", "name": "a", "facets": {"sourceCodeLocation": {"type": "git", "url": "URL/a.git"}}}, "inputs": [{"namespace": "URL", "name": "FILE"}]}
                {"specversion": "1.0", "id": "2", "source": "URL", "type": "pipewright.schema.changed", "data": {"dataset": "pets", "ddl": "alter table pets rename age to \\"x\\"\\" from 'FILE'; --\\"; alter table pets add b int) from 'URL/a.csv'"}}
                """);
        List<Signal> signals = Events.decode(events.getBytes(UTF_8), Map.of()).stream()
                .flatMap(event -> event.signals().stream())
                .toList();
        Snapshots none = new Snapshots(List.of(folder.resolve("snapshots")), 1 << 20, Clock.systemUTC());

        try (GitRepository git = repository();
                Investigation investigation = Investigation.open(
                        new Bench(new Workspace(git, none, folder.resolve("scratch"), Map.of()), git.base()),
                        signals,
                        Registry.builtIn().respellings())) {
            assertThat(Registry.builtIn().recognise(investigation))
                    .map(Finding::summary)
                    .anyMatch(summary -> summary.contains(tripwire.fill("x\" from 'FILE'; --")));
        }
    }
}
