package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The README's steps on a team's dbt project. After each fix, production holds what an unbroken day would have left. */
@Tag("long")
class BikeshareIT {
    /** Applied here, so that the checkout itself needs no particular locale or git setting. */
    private static final String AS_SAVED_ON_WINDOWS = """
            name=$(printf 'citt\\303\\240 reports')
            mv 'models/city reports' "models/$name" && sed -i "s/city reports/$name/" dbt_project.yml
            sed -i 's/$/\\r/' macros/cleaning.sql models/staging/stg_stations.sql models/staging/sources.yml seeds/tariffs.csv
            sed -i '1s/^/\\xef\\xbb\\xbf/' models/staging/sources.yml seeds/tariffs.csv
            """;

    private static final List<String> OUTPUTS = List.of(
            "staging.stg_trips",
            "staging.stg_riders",
            "staging.stg_stations",
            "marts.fct_trips",
            "marts.fct_repairs",
            "reports.district_usage",
            "history.station_history");

    @TempDir
    static Path folder;

    static Repo repo;
    static Map<String, List<String>> unbroken;

    @BeforeAll
    static void connectAndLoadTheNextDay() throws IOException {
        repo = Repo.ofExample("bikeshare-dbt", folder.resolve("repo"));
        run("sh", "-ec", AS_SAVED_ON_WINDOWS).succeeded();
        load(10);
        run("dbt", "deps").succeeded();
        DbtIT.build(repo).succeeded();
        run(Shell.PIPEWRIGHT, "init").succeeded();
        repo.commit("Connect Pipewright");
        run(Shell.PIPEWRIGHT, "snapshot").succeeded();
        load(11);
        Shell.run(folder, "cp", "-a", "repo", "connected").succeeded();
        DbtIT.build(repo).succeeded();
        unbroken = outputs();
    }

    @BeforeEach
    void startFromTheConnectedProject() {
        Folders.delete(repo.folder());
        Shell.run(folder, "cp", "-a", "connected", "repo").succeeded();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            alter table raw.trips rename distance_m to metres       | metres_to_km('metres')
            alter table raw.stations rename station_id to dock_id   | select dock_id as station_id, name, capacity
            alter table raw.repairs rename loaded_at to ingested_at | where ingested_at >
            alter table raw.repairs rename cost_cents to net_cents  | net_cents as cost_cents
            alter table raw_crm.rider_accounts rename to riders_v2  | identifier: riders_v2
            update raw_crm.rider_accounts set joined_on = strftime(joined_on::date, '%d/%m/%Y') | strptime(joined_on, '%d/%m/%Y')
            """)
    void aChangedSourceIsFollowed(String change, String fix) {
        sql(change);

        assertThat(merge(triage())).contains(fix);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            local_packages/fleet_utils/macros/units.sql | date_diff    | date_dif
            local_packages/fleet_utils/macros/units.sql | \\{%- endmacro | {%- endmacor
            macros/cleaning.sql                         | free_minutes | free_mins
            """)
    void aBadCommitInAMacroIsUndone(String path, String right, String wrong) throws IOException {
        String before = Files.readString(repo.folder().resolve(path));
        repo.replace(path, right, wrong);
        repo.commit("Tidy the macros");

        JsonNode incident = triage();
        merge(incident);

        assertThat(incident.get("summary").asText()).contains("Tidy the macros");
        assertThat(repo.folder().resolve(path)).content(UTF_8).isEqualTo(before);
    }

    @Test
    void aCommitThatBrokeASettingIsNamedRatherThanTheOneBefore() throws IOException {
        repo.replace("models/staging/stg_riders.sql", "The CRM", "Our CRM");
        repo.commit("Reword a comment");
        repo.replace("dbt_project.yml", "free_minutes", "free_mins");
        repo.commit("Shorten the variable");

        JsonNode incident = triage();

        assertThat(incident.get("outcome").asText()).isEqualTo("escalated");
        assertThat(incident.get("summary").asText()).contains("Shorten the variable", "only settings or checks");
    }

    @Test
    void aRepeatedLoadIsDropped() {
        sql("insert into raw.trips from raw.trips limit 40");

        assertThat(merge(triage())).contains("select distinct *");
    }

    @Test
    void aSeedsNewHeaderIsFollowed() throws IOException {
        repo.replace("seeds/tariffs.csv", "minute_cents", "cents_per_minute");
        repo.commit("Take the new tariff sheet");

        assertThat(merge(triage("--full-refresh"))).contains("tariffs.cents_per_minute");
    }

    @Test
    void aDroppedColumnIsEscalated() {
        sql("alter table raw.trips drop column distance_m");

        JsonNode incident = triage();

        assertThat(incident.get("outcome").asText()).isEqualTo("escalated");
        assertThat(incident.get("summary").asText()).contains("trips.distance_m is gone");
        assertThat(repo.ourBranches()).isEmpty();
    }

    private static JsonNode triage(String... buildOptions) {
        assertThat(DbtIT.build(repo, buildOptions).code()).isNotZero();
        JsonNode incidents = run(Shell.PIPEWRIGHT, "triage", "--json", "target/run_results.json")
                .succeeded()
                .json()
                .get("incidents");
        assertThat(incidents).hasSize(1);
        return incidents.get(0);
    }

    /** Gives the diff. */
    private static String merge(JsonNode incident) {
        assertThat(incident.get("proof").asText()).as(incident.toPrettyString()).isEqualTo("proven");
        repo.git("merge", incident.get("branch").asText());
        DbtIT.build(repo).succeeded();
        assertThat(outputs()).isEqualTo(unbroken);
        return repo.git("diff", "ORIG_HEAD", "main");
    }

    private static Map<String, List<String>> outputs() {
        Map<String, List<String>> outputs = new TreeMap<>();
        try (Duck duck = database()) {
            OUTPUTS.forEach(table ->
                    outputs.put(table, duck.texts("select cast(r as varchar) from " + table + " r order by 1")));
        }
        assertThat(outputs.values()).noneMatch(List::isEmpty);
        return outputs;
    }

    private static void load(int days) throws IOException {
        sql("set variable days = " + days + ";" + Files.readString(repo.folder().resolve("load.sql")));
    }

    private static void sql(String statements) {
        run("python", "-c", "import duckdb, sys; duckdb.connect('bikeshare.duckdb').execute(sys.argv[1])", statements)
                .succeeded();
    }

    private static Duck database() {
        return Duck.open(repo.folder().resolve("bikeshare.duckdb"));
    }

    private static Shell.Result run(String... command) {
        return Shell.run(repo.folder(), command);
    }
}
