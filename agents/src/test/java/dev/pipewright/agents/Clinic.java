package dev.pipewright.agents;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import dev.pipewright.integrations.snapshots.Snapshots;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A small pipeline in a real repository, healthy and tagged as the last good run, that a test then breaks. */
public final class Clinic implements AutoCloseable {
    public static final String STG_VISITS = """
            -- One row per visit; fee is in euros.
            select
                visit_id,
                ward_id,
                seen_on,
                state,
                fee,
                referrer
            from visits
            """;
    public static final String WARD_INCOME = """
            select w.ward_name, count(*) as visits, sum(fee) as income, max(seen_on) as last_seen
            from stg_visits v
            left join wards w on v.ward_id = w.ward_id
            where state <> 'void'
            group by w.ward_name
            """;
    private static final String CONFIG = """
            kind: sql
            sources: today
            last_good: {ref: %s, sources: before}
            checks:
              stg_visits:
                - {test: unique, column: visit_id}
                - {test: not_null, column: ward_id}
                - {test: in_set, column: state, values: [booked, done, void]}
                - {test: in_range, column: fee, min: 0, max: 5000}
              ward_income:
                - {test: count_equal, count: 5}
                - {test: in_range, column: income, min: 1000}
            """;
    /** Visits 1 to 60 were there yesterday; today has 4 to 70. Ward 5 is unknown to {@code wards}. */
    private static final String VISITS = """
            select i as visit_id, i %% 5 + 1 as ward_id, date '2026-03-01' + (i %% 28)::int as seen_on,
                ['booked', 'done', 'done', 'void'][i %% 4 + 1] as state, ((i * 7919) %% 200000 / 100.0)::double as fee,
                case when i %% 3 > 0 then 'GP-' || i %% 7 end as referrer, 'unused ' || i %% 2 as remark
            from range(%d, %d) r(i)""";

    private static final String WARDS = "select i as ward_id, 'Ward ' || i as ward_name from range(1, 5) r(i)";

    /** Most tests start from the same tables, and opening a database costs more than the rest of the fixture. */
    private static final Map<String, byte[]> PARQUET = new ConcurrentHashMap<>();

    private final Path repo;
    private final Path scratch;
    private final List<AutoCloseable> open = new ArrayList<>();

    public Clinic(Path folder) {
        repo = Folders.create(folder.resolve("repo"));
        scratch = folder.resolve("scratch");
        write(".gitignore", "today/\nbefore/\n");
        write("models/stg_visits.sql", STG_VISITS);
        write("models/ward_income.sql", WARD_INCOME);
        table("before/visits", VISITS.formatted(1, 61));
        table("before/wards", WARDS);
        deliver("select * from visits");
        table("today/wards", WARDS);
        write("pipewright.yml", CONFIG.formatted(commit("Add the pipeline")));
        commit("Connect Pipewright");
    }

    /** Today's visits as a query on the unbroken ones, {@code visits}. */
    public Clinic deliver(String query) {
        return table("today/visits", "with visits as (" + VISITS.formatted(4, 71) + ") " + query);
    }

    public Clinic table(String name, String query) {
        Path file = repo.resolve(name + ".parquet");
        Folders.create(file.getParent());
        try {
            if (PARQUET.containsKey(query)) {
                Files.write(file, PARQUET.get(query));
            } else {
                try (Duck duck = Duck.inMemory(scratch)) {
                    duck.execute("copy (" + query + ") to " + Sql.literal(file.toString()));
                }
                PARQUET.put(query, Files.readAllBytes(file));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    /** On how many of today's visits an expression on the delivered columns is not the unbroken column's value. */
    public long valuesChangedBy(String expression, String column) {
        try (Duck duck = Duck.inMemory(scratch)) {
            return duck.number(
                    "select count(*) from (select %s as v from %s) positional join (%s) where v is distinct from %s or typeof(v) <> typeof(%4$s)"
                            .formatted(
                                    expression,
                                    Sql.literal(path("today/visits.parquet").toString()),
                                    VISITS.formatted(4, 71),
                                    column));
        }
    }

    public Path path(String name) {
        return repo.resolve(name);
    }

    public Clinic write(String path, String text) {
        Tree.empty().withText(path, text).writeTo(repo);
        return this;
    }

    public String commit(String message) {
        return NewRepository.commitAll(repo, message);
    }

    /** Makes the code as it is now the last good run's, with these checks alone. */
    public Clinic goodWith(String checks) {
        write(
                        "pipewright.yml",
                        "kind: sql\nsources: today\nlast_good: {ref: %s, sources: before}\nchecks: {%s}\n"
                                .formatted(commit("Change the pipeline"), checks))
                .commit("Change the checks");
        return this;
    }

    public Clinic forgetLastGood() {
        write("pipewright.yml", CONFIG.replaceFirst("last_good.*\n", "")).commit("Forget the last good run");
        return this;
    }

    public Workspace workspace() {
        GitRepository git = GitRepository.open(repo, null);
        open.add(git);
        return new Workspace(
                git,
                new Snapshots(List.of(scratch.resolve("snapshots")), 1 << 26, Clock.systemUTC()),
                scratch,
                Map.of("PATH", System.getenv("PATH")));
    }

    /** With no signal, the alert says nothing useful, so all that is found comes from replays. */
    public Investigation investigate(Signal... signals) {
        Workspace workspace = workspace();
        List<Signal> heard = signals.length > 0
                ? List.of(signals)
                : List.of(new Signal.QualityAlerted("ward_income", "looks_odd", null, ""));
        Investigation investigation = Investigation.open(
                new Bench(workspace, workspace.git().base()),
                heard,
                Registry.builtIn().respellings());
        open.add(investigation);
        return investigation;
    }

    public Treatment treat(Signal... signals) {
        return Treatment.of(investigate(signals), Registry.builtIn());
    }

    @Override
    public void close() throws Exception {
        for (AutoCloseable resource : open) {
            resource.close();
        }
    }
}
