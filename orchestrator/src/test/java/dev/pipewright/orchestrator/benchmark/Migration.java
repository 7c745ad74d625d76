package dev.pipewright.orchestrator.benchmark;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Converted scripts, each after those that it reads, with their legacy logic and a maker of input data. */
record Migration(Path folder, Plan plan, List<ConvertedScript> scripts) {
    static final List<String> NAMES = List.of("insurance", "telecom", "factory", "rentals", "fleet");
    private static final int HELD_OUT_SCALE = 4;
    private static final String MACROS = """
            create macro pick(i, salt, n) as (md5_number_lower(concat(%s, salt, i)) %% n::ubigint)::int;
            create macro one_of(i, salt, choices) as choices[1 + pick(i, salt, len(choices))];
            create macro scaled(n) as n * %d;
            create macro rows(n) as table select range as i from range(1, scaled(n) + 1);
            """;

    /** A folder with a file for each table. */
    record Tables(String folder, String format) {
        void write(Database database, String relation, Path project, String table) throws IOException, SQLException {
            Path file = Files.createDirectories(project.resolve(folder)).resolve(table + "." + format);
            database.execute("copy (from %s) to %s".formatted(relation, Database.text(file)));
        }
    }

    /** The content of {@code migration.yml}. */
    record Plan(
            Tables sources,
            Tables expected,
            boolean crlf,
            Map<String, String> files,
            Map<String, String> scripts,
            @JsonProperty("beyond_rules") Set<String> beyondRules) {}

    static Migration load(Path home, String name) throws IOException {
        Path folder = home.resolve("orchestrator/src/test/resources/migrations").resolve(name);
        Plan plan = Sample.YAML.readValue(folder.resolve("migration.yml").toFile(), Plan.class);
        return new Migration(
                folder,
                plan,
                plan.scripts().entrySet().stream()
                        .map(script -> new ConvertedScript(
                                script.getKey(),
                                plan.crlf() ? script.getValue().replace("\n", "\r\n") : script.getValue(),
                                plan.beyondRules().contains(ConvertedScript.nameOf(script.getKey()))))
                        .toList());
    }

    String name() {
        return folder.getFileName().toString();
    }

    List<ConvertedScript> upstreamOf(ConvertedScript script) {
        return scripts.stream().filter(script::reads).toList();
    }

    boolean isBehindEscalation(ConvertedScript script) {
        return upstreamOf(script).stream().anyMatch(read -> read.beyondRules() || isBehindEscalation(read));
    }

    /** Writes the settings and the sources that the product gets to see. */
    Path withSample(Path project, long seed) throws IOException, SQLException {
        return withData(project, "sample " + seed, 1);
    }

    Path withHeldOutData(Path project, long seed) throws IOException, SQLException {
        return withData(project, "held out " + seed, HELD_OUT_SCALE);
    }

    /** The repository as a team would hand it over. */
    Checkout handOver(Path work, long seed) throws IOException, SQLException {
        Trial legacy = Trial.run(this, withSample(work.resolve("legacy"), seed), List.of());
        Checkout repository = Checkout.init(withSample(work.resolve("repository"), seed));
        try (Database database = new Database("")) {
            for (ConvertedScript script : scripts) {
                Disk.write(repository.folder().resolve(script.path()), script.converted());
                plan.expected().write(database, legacy.relation(script.name()), repository.folder(), script.name());
            }
        }
        repository.commitAll("Add the converted scripts");
        return repository;
    }

    private Path withData(Path project, String seed, int scale) throws IOException, SQLException {
        for (Map.Entry<String, String> file : plan.files().entrySet()) {
            Disk.write(project.resolve(file.getKey()), file.getValue());
        }
        try (Database database = new Database("")) {
            database.execute(MACROS.formatted(Database.text(seed), scale));
            database.execute(Files.readString(folder.resolve("data.sql")));
            for (String table : database.tables()) {
                plan.sources().write(database, Database.name(table), project, table);
            }
        }
        return project;
    }
}
