package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.sandbox.Sandbox;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What untrusted code is given. We fetch files, tables and variables for a replay before the sandbox starts, so only
 * the reviewed code may say which.
 *
 * @param manifest the reviewed code's
 * @param learned the paths that the reviewed models were seen to compute
 */
record Clearance(Sandbox sandbox, DbtProject reviewed, Manifest manifest, Target production, Set<String> learned) {
    private static final Pattern SETTINGS =
            Pattern.compile("(?s)(.*/)?(dbt_project|profiles|packages|dependencies|package-lock)\\.yml");

    /** The files that say where to connect, what to download and which folders to read stay as reviewed. */
    static Tree withReviewedSettings(Tree code, Tree reviewed) {
        if (reviewed.paths().isEmpty()) {
            throw new IllegalStateException("Untrusted dbt code needs a project that knows its reviewed code");
        }
        Tree settled = code;
        for (String path : code.changedPaths(reviewed)) {
            if (SETTINGS.matcher(path).matches()) {
                settled = reviewed.has(path) ? settled.with(path, reviewed.bytes(path)) : settled.without(path);
            }
        }
        return settled;
    }

    /** The files that a replay of the reviewed code would copy. */
    Set<Path> files(Function<String, List<Path>> expand) {
        Set<String> patterns = new HashSet<>(learned);
        reviewed.templates()
                .forEach(file -> patterns.addAll(FilePaths.in(reviewed.code().text(file))));
        patterns.addAll(production.settings().findValuesAsText("path"));
        List.copyOf(patterns).forEach(database -> patterns.add(database + ".wal"));
        manifest.those(Resource::isSeed).forEach(seed -> patterns.add(seed.file()));
        for (Resource source : manifest.those(Resource::isExternal)) {
            for (String path : FilePaths.in(source.relationName())) {
                patterns.add(expand.apply(path).isEmpty() ? FilePaths.beside(path) : path);
            }
        }
        return patterns.stream()
                .filter(pattern -> !FilePaths.isRemote(pattern))
                .flatMap(pattern -> expand.apply(pattern).stream())
                .collect(Collectors.toSet());
    }

    /** A reviewed source, or a table beside one that is missing, which it may have been renamed to. */
    boolean allows(Relation table, Predicate<Resource> missing) {
        return manifest.inputs().stream()
                .filter(input -> input.relation().schema().equalsIgnoreCase(table.schema()))
                .anyMatch(input -> input.relation().identifier().equalsIgnoreCase(table.identifier())
                        || (input.isSource() && missing.test(input)));
    }
}
