package dev.pipewright.agents.knowledge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.knownissues.KnownIssue;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.knownissues.Unexplained;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Tree;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TeamKnowledgeTest {
    private static TeamKnowledge read(String... pathsAndTexts) {
        Tree tree = Tree.empty();
        for (int at = 0; at < pathsAndTexts.length; at += 2) {
            tree = tree.withText(".pipewright/" + pathsAndTexts[at], pathsAndTexts[at + 1]);
        }
        return TeamKnowledge.read(tree);
    }

    private static List<String> applying(TeamKnowledge knowledge, String path, String text) {
        return knowledge.rulesFor(List.of(path), text).stream()
                .map(TeamRule::name)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*.py,models/{marts,core}/**",
                "**/*.py, ./models/marts/**/*.sql # money",
                "[*.py, models/marts]",
                "[\"*.py\", 'models/{marts,core}/*.sql']",
                "\"*.py\", \"models/marts/*\"",
                "\n  - *.py\n  - models/marts/",
                "\n- \"*.py\"\n- models/**\n- \"!models/staging/**\""
            })
    void readsGlobsAsPeopleWriteThem(String globs) {
        TeamKnowledge knowledge = read(
                "rules/money.mdc",
                "---\ndescription: Money: in cents\nglobs: " + globs + "\nalwaysApply: false\n---\nUse cents.");

        assertThat(knowledge.problems()).isEmpty();
        assertThat(knowledge.rules().get(0).description()).isEqualTo("Money: in cents");
        assertThat(applying(knowledge, "load.py", "")).containsExactly("money");
        assertThat(applying(knowledge, "models/marts/revenue.sql", "")).containsExactly("money");
        assertThat(applying(knowledge, "models/staging/orders.sql", "")).isEmpty();
    }

    @Test
    void aRuleAppliesAlwaysOrOnItsWords() {
        TeamKnowledge knowledge = read(
                "rules/always.md", "---\nalways_apply: True\nglobs:\nauthor: data-team\n---\nA",
                "rules/bare.md", "# Style\nB",
                "rules/never.md", "---\nalwaysApply: false\n---\nC",
                "rules/tax.md", "---\nkeywords: VAT, sales tax\n---\nD");

        assertThat(applying(knowledge, "a.sql", "private sales")).containsExactly("always", "bare");
        assertThat(applying(knowledge, "a.sql", "sum(net_vat)")).containsExactly("always", "bare", "tax");
        assertThat(applying(knowledge, "a.sql", "Sales\n  Tax")).contains("tax");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "windows-1252,false"})
    void readsWhatWindowsSaves(String charset, boolean marked) {
        String text = (marked ? "\uFEFF" : "") + "\r\n--- \r\nkeywords: Gebühr\r\n---\r\nIn €.\r\n";
        Tree tree = Tree.empty().with(".pipewright/rules/fees.md", text.getBytes(Charset.forName(charset)));

        assertThat(TeamKnowledge.read(tree).rulesFor(List.of(), "GEBÜHR"))
                .extracting(TeamRule::text)
                .containsExactly("In €.");
    }

    @Test
    void commandsTakeArgumentsAsText() {
        TeamKnowledge knowledge = read(
                "agents/Cost Review.md", "---\ntools: read_file, lineage\n---\nLook for waste.",
                "commands/impact.md", "---\nagent: cost-review\n---\nWhat needs $2 of $1? ($ARGUMENTS) Under $5.50.",
                "commands/plain.md", "Explain.");

        assertThat(knowledge.command("Impact").orElseThrow().prompt("\"raw orders\" $1\\"))
                .isEqualTo("What needs $1\\ of raw orders? (\"raw orders\" $1\\) Under $5.50.");
        assertThat(knowledge.command("plain").orElseThrow().prompt("orders")).isEqualTo("Explain.\n\norders");
        assertThat(knowledge.agent("cost-review").orElseThrow().tools()).containsExactly("read_file", "lineage");
    }

    @Test
    void aBrokenFileCostsOnlyItself() {
        TeamKnowledge knowledge = read(
                "README.md", "Ours.",
                "commands/lost.md", "---\n\nagent: nobody\n---\nText",
                "known-issues/bad-commit.md", "Text",
                "known-issues/half.md", "---\ncheck: x\n---\nText\n```match\nf(${x})\n```",
                "known-issues/hole.md", "Text\n```match\nf(${x})\n```\n```rewrite\ng(${y})\n```",
                "known-issues/query.md", "```convert\n(select max(a) from b) + ${value}\n```",
                "rule/stray.md", "Text",
                "rules/flag.md", "---\nalwaysApply: mostly\n---\nText",
                "rules/good.md", "Text",
                "rules/open.md", "---\nglobs: a\nText",
                "rules/slip.md", "---\ndescription: x\nglob: a\n---\nText");

        assertThat(knowledge.rules()).extracting(TeamRule::name).containsExactly("good");
        assertThat(knowledge.problems())
                .map(problem -> problem.toString().substring(TeamKnowledge.FOLDER.length()))
                .containsExactly(
                        "commands/lost.md:3: there is no agent 'nobody' in .pipewright/agents/",
                        "known-issues/bad-commit.md:1: bad-commit is a built-in known issue; give the file another name",
                        "known-issues/half.md:5: each match block needs one rewrite block after it",
                        "known-issues/hole.md:2: the rewrite uses ${y}, which the match does not have",
                        "known-issues/query.md:1: a convert block holds one SQL expression over ${value}, with no query, Jinja, comment or other hole",
                        "rule/stray.md:1: only rules/, commands/, agents/ and known-issues/ are read",
                        "rules/flag.md:2: alwaysApply must be true or false, not 'mostly'",
                        "rules/open.md:1: the front matter lacks its closing ---",
                        "rules/slip.md:3: unknown key 'glob'; did you mean 'globs'?");
        assertThat(knowledge.checkups())
                .filteredOn(checkup -> checkup.state() == Checkup.State.WARNING)
                .hasSize(9);
    }

    @Test
    void knownIssuesComeInTwoTiers() {
        TeamKnowledge knowledge = read(
                "known-issues/nvl.md",
                "---\ncheck: Oracle's nvl\ncomponent: Lookup\n---\nWhy.\n```match\nnvl(\n```\n```rewrite\ncoalesce(\n```");

        assertThat(knowledge.checklist())
                .contains("### lookup\n- nvl: Oracle's nvl\n", "### join\n- ambiguous-column: ")
                .doesNotContain("Why.");
        assertThat(knowledge.matching("select NVL(a, 0)", "ERROR: column reference \"id\" is ambiguous"))
                .extracting(IssueEntry::id)
                .containsExactly("nvl", "ambiguous-column");
        assertThat(knowledge.matching("select 1 -- nvl(a, 0)", "")).isEmpty();
    }

    @Test
    void theManualsExampleIsReadWhole() {
        TeamKnowledge knowledge =
                TeamKnowledge.read(Tree.ofFolder(Path.of(System.getProperty("pipewright.home"), "docs", "example")));

        assertThat(knowledge.checkups())
                .extracting(Checkup::detail)
                .containsExactly(".pipewright/ holds 1 rule, 1 command, 1 agent and 2 known issues.");
    }

    @Test
    void everyBuiltInKnownIssueHasItsEntry() {
        Stream<String> ids = Stream.concat(
                Registry.builtIn().issues().stream().map(KnownIssue::id),
                Stream.of(Unexplained.OBSERVED, Unexplained.NOT_REPRODUCED));

        assertThat(read().knownIssues()).extracting(IssueEntry::id).containsExactlyInAnyOrderElementsOf(ids.toList());
    }
}
