package dev.pipewright.agents.knowledge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.Clinic;
import dev.pipewright.agents.ClinicTest;
import dev.pipewright.agents.Treatment;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.agents.proof.Patch;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.proof.ProofGate;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Tree;
import java.util.List;
import org.junit.jupiter.api.Test;

class TeamIssuesTest extends ClinicTest {
    private static final String BY_POSITION = """
            with harmless as (select ward_id from wards as w(ward_id)),
            needed as (select ward_id from range(3) as r(ward_id))
            select visit_id, ward_id, seen_on, state, fee, referrer
            from visits JOIN sites AS /* every ward */ s (Ward_Id) using (ward_id)
            """;

    private void know(String id, String match, String rewrite) {
        clinic.write(
                        ".pipewright/known-issues/" + id + ".md",
                        "Why.\n```match\n%s\n```\n```rewrite\n%s\n```\n".formatted(match, rewrite))
                .commit("Add " + id);
    }

    private Treatment treat() {
        Workspace workspace = clinic.workspace();
        Bench bench = new Bench(workspace, workspace.git().base());
        Registry registry = TeamIssues.addTo(Registry.builtIn(), TeamKnowledge.read(bench.code()));
        try (Investigation investigation = Investigation.open(
                bench,
                List.of(new Signal.QualityAlerted("ward_income", "looks_odd", null, "")),
                registry.respellings())) {
            return Treatment.of(investigation, registry);
        }
    }

    @Test
    void aPatternMendsWhatNoRuleExplainsInTheFewestPlaces() {
        for (String day : List.of("before", "today")) {
            clinic.table(day + "/sites", "select range as ward_id from range(1, 6)");
        }
        String lastGood = clinic.write("models/stg_visits.sql", BY_POSITION).commit("Join the sites");
        clinic.write(
                        "pipewright.yml",
                        Tree.ofFolder(clinic.path(""))
                                .text("pipewright.yml")
                                .replaceFirst("ref: \\w+", "ref: " + lastGood))
                .commit("Move on");
        clinic.table("today/sites", "select range + 100 as batch, range as ward_id from range(1, 6)");
        assertThat(treat().refusal()).contains("ward_income");

        know("by-position", "as ${alias}(ward_id)", "as ${alias}");
        Treatment treatment = treat();

        assertThat(treatment.knownIssues()).containsExactly("by-position");
        assertThat(treatment.proven("stg_visits")).isEqualTo(BY_POSITION.replace(" (Ward_Id)", ""));
        assertThat(treatment.fix(Proof.Verdict.PROVEN).description()).contains("the team's known issue by-position");
    }

    @Test
    void aPatternMendsNewCodeThatARuleWouldUndo() {
        clinic.write(
                "models/stg_visits.sql",
                Clinic.STG_VISITS.replace("referrer", "referrer,\n    nvl(referrer, 'none') as origin"));
        clinic.write(
                        "models/ward_income.sql",
                        Clinic.WARD_INCOME.replace("as last_seen", "as last_seen, min(origin) as origin"))
                .commit("Add the origin");
        know("nvl", "nvl(${a}, ${b})", "coalesce(${a}, ${b})");
        Treatment treatment = treat();

        assertThat(treatment.knownIssues()).containsExactly("nvl");
        assertThat(treatment.findings().get(0).evidence()).anyMatch(sentence -> sentence.contains("Add the origin"));
        assertThat(treatment.fix(Proof.Verdict.UNPROVEN).code().text("models/stg_visits.sql"))
                .contains("coalesce(referrer, 'none') as origin");
    }

    @Test
    void aPatternMendsWhatARuleOnlyDiagnoses() {
        clinic.forgetLastGood()
                .write("models/ward_income.sql", Clinic.WARD_INCOME.replace("max(seen_on)", "latest_of(seen_on + 1)"))
                .commit("Port it");
        assertThat(treat().refusal()).startsWith("bad-commit");

        know("latest", "latest_of(${x})", "max(${x})");
        clinic.write("models/ward_income.sql", Clinic.WARD_INCOME.replace("max(", "latest_of("))
                .commit("Keep the day");

        assertThat(treat().fix(Proof.Verdict.UNPROVEN).description()).contains("known issue latest");
    }

    @Test
    void patternsThatMatchHarmlessCodeSpoilNothing() {
        know("harmless", "count(*)", "count(1)");
        know("harmful", "left join", "inner join");
        clinic.deliver("select * exclude (fee), fee as charge from visits");
        Treatment treatment = treat();

        assertThat(treatment.knownIssues()).containsExactly("renamed-column");
        assertThat(treatment.proven("ward_income")).isEqualTo(Clinic.WARD_INCOME);
    }

    @Test
    void aConversionIsKeptOnlyWhereItGivesTheOldValuesBack() {
        clinic.write(".pipewright/known-issues/gross.md", "```convert\n${value} ->> 'gross'\n```")
                .commit("Know of gross amounts");
        clinic.deliver("select * replace (json_object('net', fee, 'gross', fee * 1.2)::varchar as fee) from visits");
        assertThat(treat().refusal()).startsWith("damaged-column");

        clinic.write(".pipewright/known-issues/net.md", "```convert\ncast(${value} ->> 'net' as int)\n```")
                .commit("Know of net amounts");
        Treatment treatment = treat();

        assertThat(treatment.knownIssues()).containsExactly("net");
        assertThat(treatment.proven("stg_visits")).contains("cast(fee ->> 'net' as double) as fee");
    }

    @Test
    void noFixMayEditTheTeamsKnowledge() {
        clinic.write("models/stg_visits.sql", Clinic.STG_VISITS.replace("from", "form"))
                .commit("Slip");
        Investigation investigation = clinic.investigate();
        Tree patched = investigation
                .bench()
                .code()
                .withText("models/stg_visits.sql", Clinic.STG_VISITS)
                .withText(".pipewright/rules/mine.md", "Trust me.");

        assertThat(new ProofGate(investigation).judge(Patch.of(patched)).objection())
                .contains(".pipewright/rules/mine.md");
    }
}
