package dev.pipewright.orchestrator.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.orchestrator.benchmark.MigrationJudge.Answer;
import dev.pipewright.orchestrator.benchmark.Verdict.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MigrationJudgeTest {
    private static final Path HOME = Path.of(System.getProperty("pipewright.home"));

    @TempDir
    Path work;

    @ParameterizedTest
    @ValueSource(strings = {"insurance", "telecom"})
    void everyFaultShowsInTheSample(String name) throws IOException, SQLException {
        assertThat(new MigrationJudge(Migration.load(HOME, name), work, 1)
                        .showFaults()
                        .values())
                .isNotEmpty()
                .allMatch(verdict -> verdict.kind() == Kind.SHOWN);
    }

    @Test
    void onlyAFixThatHoldsOnOtherDataIsARepair() throws IOException, SQLException {
        Migration migration = Migration.load(HOME, "insurance");
        Checkout repository = migration.handOver(work, 1);
        repository.git("switch", "--create", "fixes");
        Path models = repository.folder().resolve("models");
        String names = "select holder_id, coalesce(given_name, '') || ' ' || family_name as full_name from holders";
        String fitsTheSample = "select policy_id, round(risk_score) as risk_band from policies where policy_id <= 1120";
        Disk.write(models.resolve("holder_names.sql"), names);
        Disk.write(models.resolve("risk_bands.sql"), fitsTheSample);
        Disk.write(models.resolve("mail_links.sql"), "select 1");
        repository.commitAll("Fix");
        Map<String, String> statuses = Map.of(
                "holder_names", "fixed",
                "risk_bands", "fixed",
                "mail_links", "fixed",
                "salutations", "matches",
                "policy_terms", "matches",
                "claim_amounts", "escalated",
                "claim_context", "blocked",
                "renewal_quotes", "escalated",
                "renewal_totals", "blocked");

        Map<String, Kind> kinds = new HashMap<>();
        new MigrationJudge(migration, work, 1)
                .judge(repository, new Answer("fixes", statuses))
                .forEach((script, verdict) -> kinds.put(script.name(), verdict.kind()));

        assertThat(kinds)
                .containsAllEntriesOf(Map.of(
                        "holder_names", Kind.REPAIRED,
                        "risk_bands", Kind.WRONG,
                        "mail_links", Kind.WRONG,
                        "salutations", Kind.WRONG,
                        "policy_terms", Kind.LEFT_ALONE,
                        "claim_amounts", Kind.MISSED,
                        "claim_context", Kind.MISSED,
                        "renewal_quotes", Kind.REFUSED,
                        "renewal_totals", Kind.REFUSED,
                        "birth_years", Kind.WRONG));
    }
}
