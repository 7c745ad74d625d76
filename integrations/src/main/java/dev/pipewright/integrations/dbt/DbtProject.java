package dev.pipewright.integrations.dbt;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Tree;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The dbt project in a repository at one revision. Paths are from the repository's root.
 *
 * @param prefix the project's folder with a closing slash, or empty
 * @param settings its {@code dbt_project.yml}
 * @param localPackages the packages that it declares and that are folders of the same repository
 */
record DbtProject(Tree code, String prefix, JsonNode settings, List<DbtProject> localPackages) {
    static final String FILE = "dbt_project.yml";
    static final String PROFILES = "profiles.yml";

    /** With no folder configured and no project at the root, the one project nearest to the root is meant. */
    static DbtProject find(Tree code, String folder) {
        String prefix = withSlash(folder).isEmpty() ? nearestPrefix(code) : withSlash(folder);
        if (!code.has(prefix + FILE)) {
            throw new BadInputException(
                    "There is no %s%s in the repository; set dbt.project in pipewright.yml to the folder that holds it."
                            .formatted(prefix, FILE));
        }
        DbtProject root = at(code, prefix);
        return new DbtProject(code, prefix, root.settings(), root.findLocalPackages());
    }

    private static DbtProject at(Tree code, String prefix) {
        return new DbtProject(code, prefix, Yamls.read(code.text(prefix + FILE)), List.of());
    }

    private List<DbtProject> findLocalPackages() {
        return declaredPackages().stream()
                .map(entry -> entry.path("local").asText())
                .filter(folder -> folder.matches("[^/\\x00][^\\x00]*"))
                .map(folder -> withSlash(prefix + folder))
                .filter(folder -> !folder.equals(prefix) && code.has(folder + FILE))
                .map(folder -> at(code, folder))
                // The name becomes that of a link in the packages folder.
                .filter(found -> found.name().matches("\\w+"))
                .toList();
    }

    private static String withSlash(String folder) {
        String normal = Path.of(folder).normalize().toString();
        return normal.isEmpty() ? "" : normal + "/";
    }

    private static String nearestPrefix(Tree code) {
        NavigableMap<Integer, List<String>> byDepth = code.paths().stream()
                .filter(path -> path.equals(FILE) || path.endsWith("/" + FILE))
                .collect(
                        Collectors.groupingBy(path -> Path.of(path).getNameCount(), TreeMap::new, Collectors.toList()));
        List<String> nearest =
                byDepth.isEmpty() ? List.of() : byDepth.firstEntry().getValue();
        return nearest.size() == 1 ? nearest.get(0).replace(FILE, "") : "";
    }

    DbtProject with(Tree other) {
        return new DbtProject(
                other,
                prefix,
                settings,
                localPackages.stream().map(local -> local.with(other)).toList());
    }

    /** The entries of {@code packages.yml} and {@code dependencies.yml}. */
    List<JsonNode> declaredPackages() {
        return Stream.of(prefix + "packages.yml", prefix + "dependencies.yml")
                .filter(code::has)
                .flatMap(file -> Yamls.read(code.text(file)).path("packages").valueStream())
                .toList();
    }

    /** The project and its local packages: all the code that is the team's own. */
    List<DbtProject> parts() {
        return Stream.concat(Stream.of(this), localPackages.stream()).toList();
    }

    /** The innermost part that holds this file. */
    DbtProject partAt(String path) {
        return parts().stream()
                .filter(part -> path.startsWith(part.prefix))
                .max(Comparator.comparingInt(part -> part.prefix.length()))
                .orElse(this);
    }

    /** The file that declares a resource; empty if that is in a package from elsewhere. */
    Optional<String> pathOf(Resource resource) {
        return parts().stream()
                .filter(part -> part.name().equals(resource.packageName()))
                .map(part -> part.prefix + resource.file())
                .filter(code::has)
                .findFirst();
    }

    String name() {
        return settings.path("name").asText();
    }

    String packagesFolder() {
        return settings.path("packages-install-path").asText("dbt_packages");
    }

    /** The folders of one kind of file, such as {@code model} or {@code seed}, each with a closing slash. */
    List<String> folders(String kind) {
        JsonNode named = settings.path(kind + "-paths");
        List<String> folders =
                named.isMissingNode() ? List.of(kind.equals("analysis") ? "analyses" : kind + "s") : Yamls.texts(named);
        return folders.stream().map(folder -> withSlash(prefix + folder)).toList();
    }

    boolean isIn(String kind, String path) {
        return !path.startsWith(prefix + packagesFolder() + "/")
                && folders(kind).stream().anyMatch(path::startsWith);
    }

    List<String> files(String kind, String... endings) {
        return code.paths().stream()
                .filter(path -> Stream.of(endings).anyMatch(path::endsWith) && isIn(kind, path))
                .toList();
    }

    /** The files in which Jinja can run, with those of local packages and without the profile. */
    List<String> templates() {
        return parts().stream().flatMap(DbtProject::ownTemplates).distinct().toList();
    }

    private Stream<String> ownTemplates() {
        return code.paths().stream()
                .filter(path -> path.startsWith(prefix) && !path.endsWith(PROFILES))
                .filter(path ->
                        Stream.of("model", "macro", "seed", "snapshot", "test").anyMatch(kind -> isIn(kind, path))
                                || path.equals(prefix + FILE))
                .filter(path -> Yamls.isYaml(path) || path.endsWith(".sql") || path.endsWith(".py"));
    }

    /** Equal for revisions that differ only in data and in the queries of models, so that they have the same relations. */
    String layoutKey() {
        Set<String> models = Set.copyOf(files("model", ".sql"));
        StringBuilder key = new StringBuilder(prefix).append(files("seed", ".csv"));
        for (String path : code.paths()) {
            if (models.contains(path)) {
                key.append(path).append(ConfigCalls.in(code.text(path)));
            }
        }
        Tree declarations = code.only(path -> !models.contains(path)
                && (Yamls.isYaml(path)
                        || path.endsWith(".sql")
                        || path.endsWith(".py")
                        || path.endsWith(".dbtignore")));
        return Digest.of(key + declarations.id());
    }

    static String stem(String path) {
        return path.substring(path.lastIndexOf('/') + 1).replaceFirst("(?i)\\.\\w+(\\.(gz|zst))?$", "");
    }
}
