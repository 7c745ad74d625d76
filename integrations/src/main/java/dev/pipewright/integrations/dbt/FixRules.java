package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Which files of a dbt project a fix may change, and how. */
final class FixRules {
    private static final Pattern MACRO = Pattern.compile("\\{%[-+]?\\s*macro\\s+(\\w+)");
    private static final Pattern NOT_A_MACRO = Pattern.compile("\\{%[-+]?\\s*(test|data_test|materialization)\\s");

    /** Macros that dbt calls by itself to name, test or write relations. */
    private static final Pattern MACHINERY = Pattern.compile(
            "(\\w+__)?(test_\\w+|generate_(schema|database|alias)_name\\w*|ref|source|config|var|env_var|is_incremental"
                    + "|statement|run_hooks|should_\\w+|materialization_\\w+|create_(table|view)_as|create_csv_table|load_csv_rows"
                    + "|get_\\w*(test|where_subquery|limit_subquery|fixture|expected|constraints|assert_columns|create_table|create_view"
                    + "|incremental|merge|select_subquery|empty_subquery|empty_schema)\\w*|assert_columns_equivalent"
                    + "|(build_)?snapshot_\\w+|post_snapshot)");

    private FixRules() {}

    static boolean isLogic(DbtProject project, String path) {
        DbtProject part = project.partAt(path);
        if (PythonModel.isAt(path)) {
            return part.isIn("model", path);
        }
        if (!path.endsWith(".sql") || part.isIn("test", path)) {
            return false;
        }
        if (!part.isIn("macro", path)) {
            return part.isIn("model", path) || part.isIn("snapshot", path);
        }
        String text = project.code().has(path) ? project.code().text(path) : "";
        List<String> macros =
                MACRO.matcher(text).results().map(macro -> macro.group(1)).toList();
        return !NOT_A_MACRO.matcher(text).find()
                && macros.stream()
                        .noneMatch(name -> MACHINERY.matcher(name).matches() || servesOnlyChecks(project, path, name));
    }

    /** A macro that tests, hooks or settings call, and no model does, is part of them. */
    private static boolean servesOnlyChecks(DbtProject project, String definition, String macro) {
        Pattern call = Pattern.compile("\\b" + macro + "\\s*\\(");
        List<String> callers = project.templates().stream()
                .filter(path -> !path.equals(definition)
                        && call.matcher(project.code().text(path)).find())
                .toList();
        return !callers.isEmpty()
                && callers.stream()
                        .allMatch(path -> Yamls.isYaml(path)
                                || project.partAt(path).isIn("test", path)
                                || NOT_A_MACRO
                                        .matcher(project.code().text(path))
                                        .find());
    }

    static List<String> objections(DbtProject before, Tree after) {
        List<YamlSnapshot> staged = YamlSnapshot.allIn(before).stream()
                .filter(snapshot -> snapshot.getsItsModel(before.code(), after))
                .toList();
        return before.code().changedPaths(after).stream()
                .filter(path -> !onlyStages(staged, before, after, path))
                .flatMap(path -> objection(before, after, path).stream())
                .toList();
    }

    /** Whether all that happens in this file is that snapshots get a model between them and their relation. */
    private static boolean onlyStages(List<YamlSnapshot> snapshots, DbtProject before, Tree after, String path) {
        List<YamlSnapshot> declaredHere = snapshots.stream()
                .filter(snapshot -> snapshot.file().equals(path))
                .toList();
        return declaredHere.isEmpty()
                ? snapshots.stream().anyMatch(snapshot -> snapshot.modelFile().equals(path))
                        && isLogic(before.with(after), path)
                : YamlSnapshot.readingTheirModels(before.code().text(path), declaredHere)
                        .equals(Yamls.read(after.text(path)));
    }

    private static Optional<String> objection(DbtProject before, Tree after, String path) {
        boolean existed = before.code().has(path);
        if (!after.has(path)) {
            return Optional.of("It deletes " + path + ".");
        }
        String was = existed ? before.code().text(path) : "";
        if (Yamls.isYaml(path) && SourceYaml.differOnlyInLocations(was, after.text(path))) {
            return Optional.empty();
        }
        // The gate's reading of untrusted patches knows what Jinja can do unseen, but not what Python can.
        if (PythonModel.isAt(path) && after.isUntrusted()) {
            return Optional.of("It changes " + path + ", and only rules and people may change a project's Python.");
        }
        if (!isLogic(before, path) || !isLogic(before.with(after), path)) {
            return Optional.of("It changes " + path + ", which is a check, a setting or data rather than logic.");
        }
        if (!ConfigCalls.in(was).equals(ConfigCalls.in(after.text(path)))) {
            return Optional.of("It changes the config() of " + path + ".");
        }
        return snapshots(was).equals(snapshots(after.text(path)))
                ? Optional.empty()
                : Optional.of("It changes which snapshots " + path + " keeps, or how.");
    }

    /** A snapshot's name and settings say where its history is, and no replay has that history. */
    private static List<String> snapshots(String text) {
        return SnapshotBlock.allIn(text).stream()
                .map(block -> block.name() + ConfigCalls.in(block.body()))
                .toList();
    }
}
