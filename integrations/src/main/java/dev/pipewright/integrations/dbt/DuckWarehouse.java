package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** dbt-duckdb on copies of production's databases and files. */
final class DuckWarehouse implements Warehouse {
    private static final String LOADED_SCHEMA = "pipewright_inputs";
    private static final String EXTERNAL_AS_TABLE = """
            {% materialization external, adapter='duckdb', supported_languages=['sql', 'python'] %}
              {{ return(materialization_table_duckdb()) }}
            {% endmaterialization %}""";

    private final Workspace workspace;
    private final Project place;
    private final Target production;
    private final DuckTarget target;
    private final ModelFiles modelFiles;
    private final Deadline deadline;
    private final List<String> notes = new ArrayList<>();

    /** The SQL that reads each external source here, by its id. */
    private final Map<String, String> expressions = new HashMap<>();

    private DataFiles files;

    DuckWarehouse(Workspace workspace, Project place, Target production, Set<String> learnedPaths, Deadline deadline) {
        this.workspace = workspace;
        this.place = place;
        this.production = production;
        this.target = new DuckTarget(production, workspace);
        this.modelFiles = new ModelFiles(learnedPaths, workspace);
        this.deadline = deadline;
        this.files = new DataFiles(workspace, place, new Inputs.Today());
    }

    @Override
    public Target target() {
        return target.scratch(files);
    }

    @Override
    public Map<String, String> load(Manifest manifest, Inputs inputs) {
        files = new DataFiles(workspace, place, inputs);
        target.confine(modelFiles.place(files));
        target.databases().forEach(database -> files.fetchDatabase(database.path()));
        lendExtensions();
        keepExternalModelsInside(manifest);
        // Nothing of the project runs yet, so this needs no sandbox.
        try (Duck duck = Duck.open(ownFile());
                DuckFiles databases = open(duck)) {
            databases.drop(manifest.rebuilt().stream().map(Resource::relation).toList());
            for (Resource input : manifest.inputs()) {
                if (inputs instanceof Inputs.Given given) {
                    String table = manifest.table(input);
                    put(
                            input,
                            table,
                            given.tables().has(table) ? duck.relation(given.tables(), table) : null,
                            databases);
                } else if (input.isSource()) {
                    loadSource(manifest, input, databases);
                }
            }
        }
        return Map.of();
    }

    private void loadSource(Manifest manifest, Resource source, DuckFiles databases) {
        if (source.isLoadedByPlugin()) {
            notes.add(
                    "The source " + source.qualifiedName() + " is loaded by a plugin, which reads it as it finds it.");
        }
        Optional<Path> earlier = files.earlierFile(manifest, source);
        List<String> paths = source.isExternal() ? FilePaths.in(source.relationName()) : List.of();
        if (earlier.isEmpty()) {
            if (paths.stream().noneMatch(FilePaths::isRemote)) {
                paths.forEach(files::fetch);
            } else if (manifest.isRead(source)) {
                throw DuckTarget.cannotCopy("The source " + source.qualifiedName() + " is a remote file");
            }
            readFiles(source, source.relationName());
        } else if (paths.size() == 1
                && Files.isRegularFile(earlier.get())
                && earlier.get().toString().endsWith(FilePaths.ending(paths.get(0)))) {
            boolean inPlace = !FilePaths.isGlob(paths.get(0)) && !FilePaths.isRemote(paths.get(0));
            String path = inPlace
                    ? paths.get(0)
                    : ".pipewright-earlier/" + earlier.get().getFileName();
            Disk.copy(earlier.get(), files.scratch(path));
            readFiles(source, FilePaths.replace(source.relationName(), original -> path));
        } else {
            put(
                    source,
                    manifest.table(source),
                    TableFiles.relation(databases.duck(), earlier.get(), workspace.folder("tmp")),
                    databases);
        }
    }

    /** Relative paths mean the scratch copy as they are; others are pointed at it. */
    private void readFiles(Resource source, String expression) {
        if (source.isExternal()) {
            expressions.put(source.id(), expression);
            String inScratch = FilePaths.replace(
                    expression, path -> FilePaths.isAbsolute(path) ? files.scratchPattern(path) : path);
            if (!inScratch.equals(source.relationName())) {
                relocate(source, inScratch);
            }
        }
    }

    /** An external source gets a schema of ours, since its nominal relation may well be a model's. */
    private void put(Resource input, String table, @Nullable String from, DuckFiles databases) {
        Relation relation =
                input.isExternal() ? new Relation(production.database(), LOADED_SCHEMA, table) : input.relation();
        if (from == null) {
            databases.drop(List.of(relation));
        } else {
            databases.replace(relation, from);
        }
        if (input.isExternal()) {
            expressions.put(input.id(), relation.quoted());
            // dbt-duckdb puts quotes around any location that has no parenthesis.
            relocate(input, relation.quoted() + " /* () */");
        }
    }

    private void relocate(Resource source, String expression) {
        Path file = workspace.fileOf(source);
        workspace.edit(file, SourceYaml.relocated(Disk.read(file), source, expression));
    }

    private void keepExternalModelsInside(Manifest manifest) {
        boolean used = !manifest.those(Resource::writesFile).isEmpty();
        if (used && workspace.override("external", EXTERNAL_AS_TABLE)) {
            notes.add(
                    "Models with the external materialization were built as tables, and their files were not written.");
        }
    }

    /** dbt's home folder is scratch space, where DuckDB would have to download the user's extensions again. */
    private void lendExtensions() {
        Path lent = workspace.home().resolve(".duckdb/extensions");
        String home = place.environment().get("HOME");
        if (home != null && production.settings().has("extensions") && !Files.exists(lent)) {
            Disk.copyFolder(Path.of(home, ".duckdb/extensions"), lent);
        }
    }

    @Override
    public boolean missedFiles(Manifest built) {
        return modelFiles.learnFrom(built, files);
    }

    @Override
    public Map<String, String> readInputs(Manifest manifest, Duck into) {
        Map<String, String> errors = new LinkedHashMap<>();
        Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        List<Resource> missing = new ArrayList<>();
        try (DuckFiles databases = open(into)) {
            databases.anchorViews(files);
            for (Resource input : manifest.inputs()) {
                String expression =
                        expressions.getOrDefault(input.id(), input.relation().quoted());
                boolean exists = input.isExternal()
                        ? FilePaths.in(expression).stream()
                                .noneMatch(path -> files.scratchFiles(path).isEmpty())
                        : databases.has(input.relation());
                if (taken.add(manifest.table(input)) && exists) {
                    copy(databases, FilePaths.replace(expression, files::scratchPattern), manifest.table(input))
                            .ifPresent(error -> errors.put(input.id(), error));
                } else if (!exists && input.isSource()) {
                    missing.add(input);
                }
            }
            for (Resource source : missing) {
                neighbours(manifest, source, databases).entrySet().stream()
                        .filter(neighbour -> taken.add(neighbour.getKey()))
                        .limit(MOST_NEIGHBOURS)
                        .forEach(neighbour -> databases.copyOut(neighbour.getValue(), neighbour.getKey()));
            }
        }
        return errors;
    }

    /** The SQL that reads each undeclared table beside a source, the way that the source would be read. */
    private Map<String, String> neighbours(Manifest manifest, Resource source, DuckFiles databases) {
        Map<String, String> neighbours = new TreeMap<>();
        List<String> paths = FilePaths.in(source.relationName());
        if (!source.isExternal()) {
            manifest.undeclared(source.relation(), databases.tablesBeside(source.relation()))
                    .forEach(table -> neighbours.put(table.identifier(), table.quoted()));
        } else if (paths.size() == 1 && !FilePaths.isRemote(paths.get(0))) {
            String beside = FilePaths.beside(paths.get(0));
            files.fetch(beside);
            for (Path file : files.scratchFiles(beside)) {
                neighbours.put(
                        DbtProject.stem(file.toString()),
                        FilePaths.replace(source.relationName(), path -> FilePaths.literally(file)));
            }
        }
        return neighbours;
    }

    @Override
    public Map<String, String> readOutputs(Map<String, Resource> models, Duck into) {
        Map<String, String> errors = new LinkedHashMap<>();
        try (DuckFiles databases = open(into)) {
            databases.anchorViews(files);
            models.forEach((name, model) ->
                    copy(databases, model.relation().quoted(), name).ifPresent(error -> errors.put(model.id(), error)));
        }
        return errors;
    }

    /** What only dbt's own DuckDB can read, through an extension or a Python function, is no fault of the pipeline. */
    private Optional<String> copy(DuckFiles databases, String from, String as) {
        Optional<String> error = databases.copyOut(from, as).map(workspace::withoutScratchPaths);
        if (error.isEmpty()) {
            databases.trimFileNames(
                    as,
                    List.of(
                            workspace.projectFolder() + "/",
                            workspace.mirrorRoot().toString()));
        } else if (error.get()
                .matches(
                        "(?s)(Catalog Error: \\w+ Function with name|(Missing Extension|Extension Autoloading) Error).*")) {
            notes.add(as + " could not be read outside dbt, and was not compared: "
                    + error.get().lines().findFirst().orElse(""));
            return Optional.empty();
        }
        return error;
    }

    @Override
    public Map<String, List<String>> samples(Map<String, String> queries) {
        Map<String, List<String>> samples = new HashMap<>();
        try (Duck duck = database(ownFile(), List.of());
                DuckFiles databases = open(duck)) {
            databases.anchorViews(files);
            queries.forEach((key, query) -> samples.put(key, sample(duck, query)));
        }
        return samples;
    }

    private List<String> sample(Duck duck, String query) {
        try {
            return Warehouse.describe(duck.query(Warehouse.firstRows(files.anchored(query)), deadline.secondsLeft()));
        } catch (QueryException unreadable) {
            // The check's verdict is dbt's; it stands without a sample.
            return List.of();
        }
    }

    @Override
    public boolean restore(Resource model, TableSet earlier, String table) {
        try (Duck duck = database(ownFile(), List.of(earlier.file()));
                DuckFiles databases = open(duck)) {
            databases.replace(model.relation(), duck.relation(earlier, table));
        }
        return true;
    }

    /** On file, because the name of one in memory is also that of a {@code :memory:} profile's database. */
    private Path ownFile() {
        return workspace.folder("tmp").resolve("pipewright_own.duckdb");
    }

    /** Reading a view, a source's expression or a test's rows runs the project's SQL. */
    private Duck database(Path file, List<Path> readable) {
        return workspace
                .clearance()
                .map(clearance -> Duck.sandboxed(file, clearance.sandbox(), workspace.view(readable), deadline.left()))
                .orElseGet(() -> Duck.open(file));
    }

    @Override
    public TableSet collect(Path folder, Consumer<Duck> fill) {
        return workspace.clearance().isPresent()
                ? TableSet.buildIn(file -> database(file, List.of()), folder, fill)
                : TableSet.build(folder, fill);
    }

    private DuckFiles open(Duck duck) {
        return new DuckFiles(duck, target, files, deadline);
    }

    @Override
    public List<String> notes() {
        return notes;
    }

    @Override
    public void close() {}
}
