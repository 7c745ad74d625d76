package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.scripts.Cell;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The scripts of a repository as Python programs, each parsed once, and the files that run as a part of each. */
final class Programs {
    private static final Pattern MODULE = Pattern.compile("[\\p{L}_][\\w.]*");

    private final Map<String, Python> parsed = new ConcurrentHashMap<>();

    Python of(Tree code, String path) {
        String text = code.text(path);
        return parsed.computeIfAbsent(Cell.isPython(path) + text, key -> Python.of(Notebook.program(path, text)));
    }

    /** In the order in which they run, the script last. */
    List<Python> withIncludes(Tree code, String path) {
        return files(code, path).stream().map(file -> of(code, file)).toList();
    }

    /** The paths of the same. */
    List<String> files(Tree code, String path) {
        Set<String> ordered = new LinkedHashSet<>();
        collect(code, path, new HashSet<>(), ordered);
        return List.copyOf(ordered);
    }

    /** The names of SQL files in its strings. */
    static Stream<String> sqlFiles(Python program) {
        return program.all(Expression.Literal.class)
                .map(literal -> literal.string().value())
                .filter(name -> name.matches("[^\\s]+\\.sql"));
    }

    private void collect(Tree code, String path, Set<String> seen, Set<String> ordered) {
        if (seen.add(path)) {
            includes(code, path).forEach(file -> collect(code, file, seen, ordered));
            ordered.add(path);
        }
    }

    /** The files that it imports, runs with {@code %run}, or names as a file of SQL. */
    List<String> includes(Tree code, String path) {
        Python program = of(code, path);
        List<String> found = new ArrayList<>();
        for (Statement statement : program.statements()) {
            if (statement.keyword().matches("import|from")) {
                List<String> words = MODULE.matcher(statement.span().in(program.text()))
                        .results()
                        .skip(1)
                        .map(word -> word.group().replace('.', '/'))
                        .toList();
                String from = statement.keyword().equals("from") && !words.isEmpty() ? words.get(0) : "";
                Stream.concat(
                                Stream.of(from),
                                words.stream().map(word -> from.matches("|import") ? word : from + "/" + word))
                        .flatMap(module -> modules(path, module))
                        .filter(code::has)
                        .forEach(found::add);
            }
        }
        Stream<String> run = program.calls().stream()
                .filter(call -> call.name().equals("run")
                        && program.source(call.callee()).equals("pipewright.run"))
                .flatMap(call -> call.argument(0).flatMap(program::string).stream());
        Stream.concat(run, sqlFiles(program))
                .flatMap(name -> Notebook.find(code.paths(), path, name).stream())
                .filter(ScriptFiles::isCode)
                .forEach(found::add);
        found.removeIf(path::equals);
        return found;
    }

    /** Where a module may be: beside the script, or in a folder above. */
    private static Stream<String> modules(String script, String module) {
        return IntStream.range(0, script.length())
                .filter(at -> at == 0 || script.charAt(at - 1) == '/')
                .mapToObj(at -> script.substring(0, at) + module)
                .flatMap(place -> Stream.of(place + ".py", place + "/__init__.py"));
    }
}
