package dev.pipewright.integrations.config;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.Spelling;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What a valid {@code pipewright.yml} names and the repository lacks, a sentence each with its line. These stop no
 * triage, since a folder or a model that has gone may be the very fault to investigate.
 */
public final class Misfits {
    private final GitRepository git;
    private final Tree code;
    private final PipelineConfig config;
    private final Yaml root;

    /** {@code code} is the default branch's. */
    public Misfits(GitRepository git, Tree code) {
        this.git = git;
        this.code = code;
        this.root = ConfigFile.yamlIn(code);
        this.config = ConfigFile.read(root);
    }

    /** All that can be told without the graph. */
    public List<String> ofFiles() {
        return Stream.of(
                        uncommittedEdits().stream(),
                        models().stream(),
                        sources().stream(),
                        lastGood().stream(),
                        migration().stream())
                .flatMap(found -> found)
                .toList();
    }

    public Optional<String> uncommittedEdits() {
        return Whereabouts.uncommittedEdits(code, git.defaultBranch(), git.workTree());
    }

    /** Code counts only where it is committed. */
    public Optional<String> models() {
        boolean isDbt = config.kind() == PipelineConfig.Kind.DBT;
        String folder = isDbt ? config.dbt().project() : config.models();
        String key = isDbt ? "dbt.project" : "models";
        if (isIn(code, folder)) {
            return Optional.empty();
        }
        return Optional.of(
                isOnDisk(folder)
                        ? at(
                                key,
                                "names the folder '%s', which has no file committed on %s"
                                        .formatted(folder, git.defaultBranch()))
                        : noFolder(folder, key));
    }

    public Optional<String> sources() {
        return config.kind() != PipelineConfig.Kind.DBT
                        && config.sources() instanceof PipelineConfig.Folder folder
                        && !exists(folder.path())
                ? Optional.of(noFolder(folder.path(), "sources"))
                : Optional.empty();
    }

    public List<String> lastGood() {
        List<String> found = new ArrayList<>();
        String ref = config.lastGood().ref();
        Optional<String> commit = Optional.ofNullable(ref).flatMap(git.commits()::resolve);
        if (ref != null && commit.isEmpty()) {
            List<String> refs = Stream.concat(git.tags().stream(), git.branches("").stream())
                    .toList();
            found.add(
                    at("last_good.ref", "names '" + ref + "', which this repository does not have" + hint(ref, refs)));
        }
        String folder = config.lastGood().sources();
        if (folder != null
                && !exists(folder)
                && commit.filter(id -> isIn(git.commits().tree(id), folder)).isEmpty()) {
            found.add(noFolder(folder, "last_good.sources"));
        }
        return found;
    }

    public List<String> migration() {
        List<String> found = new ArrayList<>();
        if (root.optional("expected").isPresent() && !exists(config.expected())) {
            found.add(noFolder(config.expected(), "expected"));
        }
        config.mappings().stream()
                .filter(path -> !code.has(path) && !exists(path))
                .forEach(path -> found.add(noFolder(path, "mappings")));
        return found;
    }

    /** Checks that can never run. */
    public List<String> checks(Graph graph) {
        List<String> found = new ArrayList<>();
        for (Yaml node : entriesOf("checks", graph)) {
            if (graph.resolve(node.name()).isEmpty()) {
                found.add(noNode(node, node.name(), graph, "so its checks do not run"));
            }
            node.items().stream()
                    .flatMap(check -> check.optional("to").stream())
                    .filter(to -> graph.node(to.text()).isEmpty())
                    .forEach(to -> found.add(noNode(to, to.text(), graph, "so that check cannot pass")));
        }
        return found;
    }

    /** Checks on a column that the run's node does not have. Nodes that were not built are left out. */
    public List<String> checkedColumns(Run run) {
        List<String> found = new ArrayList<>();
        for (Yaml node : entriesOf("checks", run.graph())) {
            for (Yaml check : node.items()) {
                Stream.concat(
                                check.optional("column").stream(),
                                check.optional("columns").stream().flatMap(list -> list.items().stream()))
                        .forEach(column -> noColumn(column, node.name(), run).ifPresent(found::add));
                check.optional("field")
                        .flatMap(field -> noColumn(field, check.required("to").text(), run))
                        .ifPresent(found::add);
            }
        }
        return found;
    }

    private static Optional<String> noColumn(Yaml column, String node, Run run) {
        return run.graph()
                .resolve(node)
                .flatMap(known -> run.columns(known.name()))
                .map(columns -> columns.stream().map(Column::name).toList())
                .filter(names -> names.stream().noneMatch(column.text()::equalsIgnoreCase))
                .map(names -> sentence(
                        column,
                        "%s has no column '%s', so that check cannot pass%s"
                                .formatted(node, column.text(), hint(column.text(), names))));
    }

    /** Settings may be for a job outside the graph, so only a name that is a slip away from a node's is doubted. */
    public List<String> nodeSettings(Graph graph) {
        return Stream.concat(entriesOf("nodes", graph).stream(), entriesOf("parameters", graph).stream())
                .filter(node -> node.isMapping() && graph.node(node.name()).isEmpty())
                .filter(node -> Spelling.meant(node.name(), namesIn(graph)).isPresent())
                .map(node -> noNode(node, node.name(), graph, "so its settings may be unused"))
                .toList();
    }

    /** All that needs the graph. */
    public List<String> ofNodes(Graph graph) {
        return Stream.concat(checks(graph).stream(), nodeSettings(graph).stream())
                .toList();
    }

    /** A graph with no node has another cause, which would be lost among these. */
    private Collection<Yaml> entriesOf(String key, Graph graph) {
        return graph.nodes().isEmpty()
                ? List.of()
                : root.optional(key).map(Yaml::entries).orElse(Map.of()).values();
    }

    private static String noNode(Yaml place, String name, Graph graph, String consequence) {
        return sentence(
                place,
                "there is no model or source '%s', %s%s".formatted(name, consequence, hint(name, namesIn(graph))));
    }

    private static List<String> namesIn(Graph graph) {
        return graph.nodes().stream().map(Node::name).toList();
    }

    private String noFolder(String folder, String key) {
        return at(key, "names '" + folder + "', which does not exist" + hint(folder, foldersLike(folder)));
    }

    /** The committed folders, and those on the disk whose paths differ from the missing one in a single name. */
    private Set<String> foldersLike(String missing) {
        Set<String> folders = new TreeSet<>();
        for (String path : code.paths()) {
            for (int end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) {
                folders.add(path.substring(0, end));
            }
        }
        for (int start = 0, end; start < missing.length(); start = end + 1) {
            end = (missing + "/").indexOf('/', start);
            String before = missing.substring(0, start);
            String after = missing.substring(end);
            onDisk(before).filter(Files::isReadable).stream()
                    .flatMap(folder -> Folders.list(folder).stream())
                    .filter(Files::isDirectory)
                    .map(folder -> before + folder.getFileName() + after)
                    .filter(this::isOnDisk)
                    .forEach(folders::add);
        }
        // A folder above the missing one shares its words, but is not what was meant.
        folders.removeIf(folder -> missing.startsWith(folder + "/"));
        return folders;
    }

    private boolean exists(String folder) {
        return isIn(code, folder) || isOnDisk(folder);
    }

    private static boolean isIn(Tree tree, String folder) {
        return folder.isEmpty() || tree.paths().stream().anyMatch(path -> path.startsWith(folder + "/"));
    }

    private boolean isOnDisk(String path) {
        return onDisk(path).filter(Files::exists).isPresent();
    }

    private Optional<Path> onDisk(String path) {
        return Path.of(path).isAbsolute()
                ? Optional.of(Path.of(path))
                : git.workTree().map(tree -> tree.resolve(path));
    }

    /** At the key's line, or that of the nearest key above it if the value is a default. */
    private String at(String key, String problem) {
        Yaml place = root;
        for (String part : key.split("\\.", -1)) {
            place = place.optional(part).orElse(place);
        }
        return sentence(place, key + " " + problem);
    }

    private static String sentence(Yaml place, String problem) {
        return String.valueOf(place.mistake(problem).getMessage());
    }

    private static String hint(String typed, Collection<String> known) {
        return Spelling.question(Spelling.likely(typed, known))
                .map(question -> "; " + question)
                .orElse("");
    }
}
