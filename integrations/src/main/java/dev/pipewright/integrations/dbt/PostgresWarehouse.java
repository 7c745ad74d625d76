package dev.pipewright.integrations.dbt;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.postgres.PostgresLoader;
import dev.pipewright.integrations.postgres.PostgresTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** dbt-postgres on a private server. Production is only read, by us; dbt never learns where it is. */
final class PostgresWarehouse implements Warehouse {
    /** More decimals than a division gives, so that an output's type does not change with its rows. */
    static final int OUTPUT_SCALE = 20;

    private static final Pattern TOLD_FROM_TEXT =
            Pattern.compile("(smallint|integer|bigint|numeric|real|double|boolean|date|time|interval|money).*");
    private static final Pattern KEPT_BY_DUCKDB = Pattern.compile("uuid|jsonb?|bytea|.*\\[]");

    private final Workspace workspace;
    private final Project place;
    private final Target production;
    private final PrivateServers servers;
    private final Deadline deadline;
    private final List<Relation> neighbours = new ArrayList<>();
    private final Map<String, List<Column>> builtColumns = new HashMap<>();
    private @Nullable PrivateDatabase database;

    PostgresWarehouse(
            Workspace workspace, Project place, Target production, PrivateServers servers, Deadline deadline) {
        this.workspace = workspace;
        this.place = place;
        this.production = production;
        this.servers = servers;
        this.deadline = deadline;
    }

    @Override
    public Target target() {
        if (database == null) {
            return PrivateDatabase.targetOn(production, 0, production.text("", "user"), "unused");
        }
        ObjectNode settings = database.target().settings().deepCopy();
        sockets().forEach(folder -> settings.put("host", folder.toString()));
        return new Target(production.name(), settings);
    }

    @Override
    public List<Path> sockets() {
        return database != null && workspace.clearance().isPresent()
                ? List.of(servers.socketFolder(workspace))
                : List.of();
    }

    @Override
    public Map<String, String> load(Manifest manifest, Inputs inputs) {
        Map<String, String> errors = new LinkedHashMap<>();
        DataFiles files = new DataFiles(workspace, place, inputs);
        try (PostgresTables original = PostgresTables.open(PrivateDatabase.address(production));
                Duck duck = Duck.inMemory(workspace.folder("tmp"))) {
            database = new PrivateDatabase(servers.of(workspace), production, original);
            for (Resource input : manifest.inputs()) {
                Relation relation = relationOf(input);
                Map<String, String> today = original.columnTypes(relation.schema(), relation.identifier());
                Optional<Path> earlier = files.earlierFile(manifest, input);
                if (inputs instanceof Inputs.Given given) {
                    if (given.tables().has(manifest.table(input))) {
                        loadFromDuck(
                                duck, duck.relation(given.tables(), manifest.table(input)), relation, today, false);
                    }
                } else if (input.isSource() && earlier.isPresent()) {
                    loadFromDuck(
                            duck,
                            TableFiles.relation(duck, earlier.get(), workspace.folder("tmp")),
                            relation,
                            today,
                            !earlier.get().toString().endsWith(".parquet"));
                } else if (input.isSource() && today.isEmpty()) {
                    manifest.undeclared(relation, original.tables(relation.schema())).stream()
                            .filter(table -> !neighbours.contains(table))
                            .limit(MOST_NEIGHBOURS)
                            .filter(table -> copy(original, table).isEmpty())
                            .forEach(neighbours::add);
                } else if (input.isSource()) {
                    copy(original, relation).ifPresent(error -> errors.put(input.id(), error));
                }
            }
        }
        return errors;
    }

    /** PostgreSQL folds to lower case the names that the project tells dbt not to quote. */
    private static Relation relationOf(Resource resource) {
        UnaryOperator<String> folded =
                name -> resource.relationName().contains(Sql.identifier(name)) ? name : name.toLowerCase(Locale.ROOT);
        Relation relation = resource.relation();
        return new Relation(relation.database(), folded.apply(relation.schema()), folded.apply(relation.identifier()));
    }

    private Optional<String> copy(PostgresTables original, Relation relation) {
        Predicate<Resource> missing = source -> original.columnTypes(
                        relationOf(source).schema(), relationOf(source).identifier())
                .isEmpty();
        if (workspace
                .clearance()
                .filter(clearance -> !clearance.allows(relation, missing))
                .isPresent()) {
            return Optional.of("The default branch does not read " + relation.quotedLocally()
                    + ", so it is not copied into the sandbox.");
        }
        try {
            original.export(relation.schema(), relation.identifier(), rows());
        } catch (PostgresTables.DeniedException | QueryException refused) {
            return Optional.of(String.valueOf(refused.getMessage()));
        }
        create(relation, original.columnTypes(relation.schema(), relation.identifier()));
        return Optional.empty();
    }

    private void loadFromDuck(
            Duck duck, String from, Relation relation, Map<String, String> today, boolean typesAreGuessed) {
        PostgresLoader.export(duck, from, rows());
        Map<String, String> plain = new LinkedHashMap<>();
        Map<String, String> familiar = new LinkedHashMap<>();
        for (Column column : duck.columns(from)) {
            plain.put(column.name(), PostgresLoader.typeFor(column.type()));
            familiar.put(
                    column.name(), familiarType(column.type(), today.getOrDefault(column.name(), ""), typesAreGuessed));
        }
        try {
            create(relation, familiar);
        } catch (QueryException valuesDoNotFit) {
            create(relation, plain);
        }
    }

    /** Today's type where DuckDB or a CSV file could not have told it from the one that the column came with. */
    private static String familiarType(String duckType, String today, boolean guessed) {
        boolean same = switch (duckType) {
            case "VARCHAR" ->
                !today.isEmpty()
                        && !TOLD_FROM_TEXT.matcher(today).matches()
                        && (guessed || !KEPT_BY_DUCKDB.matcher(today).matches());
            case "JSON" -> today.equals("json");
            case "BIGINT" -> guessed && today.matches("smallint|integer|numeric.*|real|double precision");
            case "DOUBLE" -> guessed && today.matches("numeric.*|real|double precision");
            default -> false;
        };
        if (same) {
            return today;
        }
        return guessed && duckType.equals("DOUBLE") ? "numeric" : PostgresLoader.typeFor(duckType);
    }

    private void create(Relation relation, Map<String, String> columnTypes) {
        PostgresLoader loader = database().loader();
        loader.execute("create schema if not exists " + Sql.identifier(relation.schema()));
        loader.create(relation.quotedLocally(), columnTypes);
        loader.append(relation.quotedLocally(), rows());
    }

    @Override
    public Map<String, String> readInputs(Manifest manifest, Duck into) {
        Map<String, Relation> inputs = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        manifest.inputs().forEach(input -> inputs.put(manifest.table(input), relationOf(input)));
        neighbours.forEach(table -> inputs.putIfAbsent(table.identifier(), table));
        try (PostgresTables tables = database().tables(deadline)) {
            inputs.forEach((name, relation) -> {
                if (tables.tables(relation.schema()).contains(relation.identifier())) {
                    tables.copy(relation.schema(), relation.identifier(), into, name, workspace.folder("tmp"));
                }
            });
        }
        return Map.of();
    }

    @Override
    public Map<String, String> readOutputs(Map<String, Resource> models, Duck into) {
        Map<String, String> errors = new LinkedHashMap<>();
        try (PostgresTables tables = database().tables(deadline)) {
            models.forEach((name, model) -> {
                Relation relation = relationOf(model);
                try {
                    tables.copy(
                            relation.schema(),
                            relation.identifier(),
                            into,
                            name,
                            workspace.folder("tmp"),
                            OUTPUT_SCALE);
                    builtColumns.put(model.id(), into.columns(Sql.identifier(name)));
                } catch (PostgresTables.DeniedException | QueryException fails) {
                    errors.put(model.id(), String.valueOf(fails.getMessage()));
                }
            });
        }
        return errors;
    }

    @Override
    public Map<String, List<String>> samples(Map<String, String> queries) {
        Map<String, List<String>> samples = new HashMap<>();
        queries.forEach(
                (key, query) -> samples.put(key, Warehouse.sample(database().connection(), query, deadline)));
        return samples;
    }

    /** The table itself stays where it can, with its exact types and the views that read it. */
    @Override
    public boolean restore(Resource model, TableSet earlier, String table) {
        Relation relation = relationOf(model);
        PostgresLoader loader = database().loader();
        try (Duck duck = Duck.inMemory(workspace.folder("tmp"))) {
            String from = duck.relation(earlier, table);
            if (earlier.columns(table).equals(builtColumns.get(model.id()))) {
                PostgresLoader.export(duck, from, rows());
                loader.execute("truncate " + relation.quotedLocally() + " cascade");
                loader.append(relation.quotedLocally(), rows());
            } else {
                loader.execute("alter table %s rename to %s"
                        .formatted(relation.quotedLocally(), Sql.identifier("replaced_" + UUID.randomUUID())));
                loadFromDuck(duck, from, relation, Map.of(), false);
            }
        }
        return true;
    }

    private Path rows() {
        return workspace.folder("tmp").resolve("rows.csv");
    }

    private PrivateDatabase database() {
        return requireNonNull(database, "load comes first");
    }

    @Override
    public List<String> notes() {
        return List.of(
                "Replayed on copies of the sources in a private PostgreSQL, whose version, collation and time zone (UTC) may differ from production's.");
    }

    @Override
    public void close() {
        if (database != null) {
            database.close();
        }
    }
}
