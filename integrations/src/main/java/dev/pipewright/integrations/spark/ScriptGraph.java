package dev.pipewright.integrations.spark;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.scripts.OpeningComment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Derives the graph from what the scripts read and write. */
final class ScriptGraph {

    private record Script(String name, String path, Accesses accesses) {}

    private final PipelineConfig config;
    private final ScriptFiles files;
    private final Programs programs = new Programs();
    private final Map<List<Object>, Accesses> accesses = new ConcurrentHashMap<>();

    ScriptGraph(PipelineConfig config) {
        this.config = config;
        this.files = new ScriptFiles(config);
    }

    /** By its name alone where that will do: the graph costs a reading of every script. */
    String path(Tree code, String node) {
        List<String> namesakes = files.logic(code).stream()
                .filter(path -> ScriptFiles.stem(path).equalsIgnoreCase(node))
                .toList();
        return namesakes.size() == 1
                ? namesakes.get(0)
                : of(code).node(node)
                        .map(Node::path)
                        .orElseThrow(() -> new BadInputException("There is no script " + node));
    }

    ScriptTables tables(Tree code, String path) {
        return tables(code, path, ScriptFiles.stem(path));
    }

    ScriptTables tables(Tree code, String path, String node) {
        Accesses found = accesses(code, path);
        return new ScriptTables(
                bare(found.reads), written(node, found), bare(found.changes), List.copyOf(found.unresolved));
    }

    Graph of(Tree code) {
        Map<String, String> paths = files.named(code, scripts(code));
        List<Script> scripts = new ArrayList<>();
        paths.forEach((name, path) -> scripts.add(new Script(name, path, accesses(code, path))));
        Map<String, List<Script>> writers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Script script : scripts) {
            written(script.name(), script.accesses())
                    .forEach(table -> writers.computeIfAbsent(table, key -> new ArrayList<>())
                            .add(script));
        }
        Map<String, Node> nodes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Script script : scripts) {
            Set<String> reads = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
            for (TableName table : script.accesses().reads) {
                List<Script> upstream = upstream(script, table, writers.getOrDefault(table.table(), List.of()));
                upstream.forEach(writer -> reads.add(writer.name()));
                if (upstream.isEmpty()) {
                    String name = paths.containsKey(table.table()) ? "source." + table.table() : table.table();
                    reads.add(nodes.computeIfAbsent(name, key -> source(name, table))
                            .name());
                }
            }
            for (TableName table : script.accesses().changes) {
                upstream(script, table, writers.getOrDefault(table.table(), List.of()))
                        .forEach(writer -> reads.add(writer.name()));
            }
            List<String> aliases = new ArrayList<>(written(script.name(), script.accesses()));
            aliases.add(script.path().substring(script.path().lastIndexOf('/') + 1));
            aliases.removeIf(script.name()::equalsIgnoreCase);
            nodes.put(
                    script.name(),
                    new Node(
                            script.name(),
                            Node.Role.MODEL,
                            script.name(),
                            script.path(),
                            OpeningComment.of(code.text(script.path())),
                            List.copyOf(reads),
                            aliases,
                            List.of()));
        }
        return new Graph(nodes.values());
    }

    private static Node source(String name, TableName table) {
        return new Node(name, Node.Role.SOURCE, table.table(), null, "", List.of(), List.of(), List.of());
    }

    /** Of several that write one table, those that replace it come first, and then the others by name. */
    private static List<Script> upstream(Script reader, TableName table, List<Script> namesakes) {
        List<Script> writers = namesakes.stream()
                .filter(script -> script.accesses().writes.stream().anyMatch(table::mayBe)
                        || script.accesses().writes.isEmpty())
                .toList();
        Comparator<Script> order = Comparator.<Script, Boolean>comparing(script -> !script.accesses().onlyDeclares)
                .thenComparing(
                        script -> Stream.concat(script.accesses().changes.stream(), script.accesses().reads.stream())
                                .anyMatch(table::mayBe))
                .thenComparing(Script::name, String.CASE_INSENSITIVE_ORDER);
        return writers.stream()
                .filter(writer -> !writers.contains(reader) || order.compare(writer, reader) < 0)
                .toList();
    }

    /** Not the files that touch no table, nor those that run as a part of another. */
    private List<String> scripts(Tree code) {
        List<String> logic = files.logic(code);
        Set<String> parts = new HashSet<>();
        List<String> touching = new ArrayList<>();
        for (String path : logic) {
            Accesses all = accesses(code, path);
            if ((all.queries || !all.reads.isEmpty() || !all.writes.isEmpty() || !all.unresolved.isEmpty())
                    && !isDriver(code, path)) {
                touching.add(path);
                parts.addAll(programs.includes(code, path));
            }
        }
        touching.removeAll(parts);
        return touching;
    }

    /** It only runs other scripts, each of which has its own tables. */
    private boolean isDriver(Tree code, String path) {
        Accesses own = accesses(List.of(programs.of(code, path)), path);
        return !own.queries
                && own.reads.isEmpty()
                && own.writes.isEmpty()
                && own.unresolved.isEmpty()
                && programs.includes(code, path).stream()
                                .filter(file -> !accesses(code, file).writes.isEmpty())
                                .distinct()
                                .count()
                        > 1;
    }

    /** The tables that any script reads with Spark's CSV reader, in lower case. */
    Set<String> readAsCsv(Tree code) {
        return files.logic(code).stream()
                .flatMap(path -> accesses(code, path).readAsCsv.stream())
                .collect(Collectors.toSet());
    }

    /** With places in the script's own text, which its program has only by line. */
    Accesses accessesAsWritten(Tree code, String path, Python written) {
        List<Python> all = new ArrayList<>(programs.withIncludes(code, path));
        all.set(all.size() - 1, written);
        return new Accesses(all, config.parameters().of(ScriptFiles.stem(path)));
    }

    private Accesses accesses(Tree code, String path) {
        return accesses(programs.withIncludes(code, path), path);
    }

    private Accesses accesses(List<Python> all, String path) {
        Map<String, String> parameters = config.parameters().of(ScriptFiles.stem(path));
        return accesses.computeIfAbsent(List.of(all, parameters), key -> new Accesses(all, parameters));
    }

    private static List<String> written(String node, Accesses accesses) {
        List<String> tables = bare(accesses.writes);
        String main = ScriptTables.main(node, tables).orElse(node);
        return Stream.concat(Stream.of(main), tables.stream()).distinct().toList();
    }

    private static List<String> bare(Set<TableName> tables) {
        Set<String> seen = new HashSet<>();
        return tables.stream()
                .filter(table -> seen.add(table.key()))
                .map(TableName::table)
                .toList();
    }
}
