package dev.pipewright.orchestrator.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.config.RetryPolicy;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.files.Globs;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.CodeOwners;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.powercenter.Exports;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files of a repository that are not code. */
class SettingsFuzzTest {
    private static final String YAML = "[¦]¦{¦{a: ¦- ¦: ¦? ¦,¦&a ¦*a ¦<<: ¦!!binary ¦!a ¦|¦#¦\n  ¦\n---\n¦../";
    private static final String RUNAWAY = "*a".repeat(30) + "*b";

    @TempDir
    Path scratch;

    private static Tree file(String path, String text) {
        return Tree.empty().withText(path, text);
    }

    @Test
    void pipewrightYml() {
        new Fuzzer(Fuzzer.files("examples", "[^/]*/pipewright.yml"), YAML).check(500, ConfigFile::parse);
    }

    @Test
    void aDamagedPageIsAProblemOrAnIssueWhosePatternsComeToRest() {
        String code = "select nvl(a, nvl(b, 0)), (c + 1) as d from t";
        new Fuzzer(
                        Fuzzer.files("docs/example", ".*known-issues/.*"),
                        YAML + "¦```¦\n```match\n¦${a}¦${¦(¦*¦{a,b}¦\nglobs: *,[\n")
                .check(300, text -> {
                    TeamKnowledge knowledge = TeamKnowledge.read(file(".pipewright/known-issues/a.md", text));
                    assertThat(knowledge.teamIssues().size()
                                    + knowledge.problems().size())
                            .isOne();
                    for (IssueEntry issue : knowledge.teamIssues()) {
                        issue.reaches("models/a.sql");
                        issue.triggers().mentionsIn(code);
                        String mended = issue.rewriter().apply(code);
                        assertThat(issue.rewriter().apply(mended)).isEqualTo(mended);
                    }
                });
    }

    @Test
    void codeOwnersAndGlobs() {
        new Fuzzer(
                        List.of(
                                "* @all\n/models/**/a?.sql @team/a # b\n^[Docs][2] @c\n!docs/\\ d\n",
                                "models/{a,b}/**/[a-c]*.sql"),
                        "*¦**/¦*a¦?¦[¦[!¦[[:alpha:]¦]¦{a,b}¦{¦!¦/¦@¦#¦-¦(¦\\ ")
                .check(500, text -> {
                    for (CodeOwners.Dialect dialect : CodeOwners.Dialect.values()) {
                        CodeOwners.in(file("CODEOWNERS", text), dialect).of(Set.of("models/a/ab.sql"));
                    }
                    Globs.cover(List.of(text), "models/a/ab.sql");
                });
    }

    @Test
    void csv() {
        try (Duck duck = Duck.inMemory(scratch)) {
            new Fuzzer(
                            List.of(
                                    "id,name,day\r\n1,\"a, \"\"b\"\"\",2026-01-31\r\n2,,\r\n",
                                    "sep=;\nid;fee\n1;1.234,50\n2;\"x\ny\"\n",
                                    "a\tb\n1\t\\N\n"),
                            "\"¦\n¦\r¦;¦#¦1¦ ¦\"\",")
                    .check(25, text -> {
                        file("t.csv", text).writeTo(scratch);
                        try {
                            duck.number("select count(*) from "
                                    + TableFiles.relation(duck, scratch.resolve("t.csv"), scratch));
                        } catch (QueryException e) {
                            throw TableFiles.unreadable(scratch, e);
                        }
                    });
        }
    }

    @Test
    void powerCenterExports() {
        Project project = new Project(null, false, scratch, Map.of());
        new Fuzzer(
                        Fuzzer.files("examples/migration/mappings", ".*"),
                        "<MAPPING>¦<FOLDER>¦\"\"¦\"-1\"¦\"$$a\"¦<!--¦&amp;¦<!DOCTYPE a [")
                .check(20, text -> {
                    Exports exports = Exports.read(List.of("a.xml"), file("a.xml", text), project);
                    assertThat(exports.mappings().size() + exports.problems().size())
                            .isPositive();
                });
    }

    @Test
    void aPatternThatWouldRunForYearsMatchesNothing() {
        String name = "a".repeat(200);
        RetryPolicy retry = new RetryPolicy(
                null,
                3,
                Duration.ofHours(1),
                Duration.ZERO,
                List.of(new RetryPolicy.Clause(RUNAWAY.replace("*", ".*"), 1)));

        assertThat(CodeOwners.in(file("CODEOWNERS", "* @all\n" + RUNAWAY + " @none"), CodeOwners.Dialect.GITHUB)
                        .of(Set.of(name)))
                .containsExactly("all");
        assertThat(retry.decide(name, false, List.of(), Duration.ZERO)).isInstanceOf(RetryPolicy.NotRetryable.class);
        assertThat(Globs.cover(List.of(RUNAWAY), name)).isFalse();
        assertThat(TeamKnowledge.read(file(".pipewright/rules/a.md", "---\nglobs: " + RUNAWAY + "\n---\nA rule."))
                        .problems())
                .singleElement()
                .asString()
                .contains("too many stars");
    }
}
