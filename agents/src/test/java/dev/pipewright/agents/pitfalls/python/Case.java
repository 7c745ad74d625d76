package dev.pipewright.agents.pitfalls.python;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.Mapping;
import java.nio.file.Path;
import java.util.*;
import java.util.stream.*;

/**
 * A script before and after a remedy, with its inputs and the rows that the legacy system gives. All are model-written.
 * They are read from {@code src/test/dataframes}, where each file has this form:
 *
 * <pre>
 * input people: id INT, name TEXT   a table for the cases below, its rows on the next lines as "| 1 | Ann"
 * legacy: id INT                    likewise, what the legacy system gives
 * == a title                        starts a case
 * take concat-null: Skip            applies the first change of an issue, or the first whose description starts so
 * spare concat-null                 says that the script is right, and not suspected
 * columns name                      what the first suspect that is taken must name
 * parameter REGION=EU               configured; with "default", the mapping's
 * mapping JNR joiner; Join Type=Normal Join; id/MASTER/expression
 * - a line before
 * + the line after
 *   a line that stays
 * </pre>
 */
record Case(String file, String title, Map<String, Table> inputs, Table legacy, List<String> lines) {
    static final Path FOLDER = Path.of("src/test/dataframes");
    static final String IMPORTS = "from pyspark.sql import functions as F\nfrom pyspark.sql.window import Window\n";

    /** In a row, {@code NULL} is null and {@code ''} the empty string. */
    record Table(List<Column> columns, List<List<String>> rows) {
        static Table headed(String line) {
            return new Table(
                    Stream.of(line.split(": ", 2)[1].split(", "))
                            .map(column -> column.split(" ", 2))
                            .map(parts -> new Column(parts[0], parts[1]))
                            .toList(),
                    new ArrayList<>());
        }
    }

    static List<Case> all() {
        Tree files = Tree.ofFolder(FOLDER);
        return files.paths().stream()
                .sorted()
                .flatMap(file -> in(file, files.text(file)).stream())
                .toList();
    }

    static List<Case> in(String file, String text) {
        List<Case> cases = new ArrayList<>();
        Map<String, Table> inputs = new TreeMap<>();
        Table legacy = new Table(List.of(), List.of());
        Table open = legacy;
        for (String line : text.lines().filter(each -> !each.isEmpty()).toList()) {
            if (line.startsWith("input ")) {
                open = Table.headed(line);
                inputs.put(line.substring("input ".length(), line.indexOf(':')), open);
            } else if (line.startsWith("legacy: ")) {
                legacy = Table.headed(line);
                open = legacy;
            } else if (line.startsWith("| ")) {
                open.rows().add(List.of(line.substring(2).split(" \\| ", -1)));
            } else if (line.startsWith("== ")) {
                cases.add(new Case(file, line.substring(3), new TreeMap<>(inputs), legacy, new ArrayList<>()));
            } else {
                cases.get(cases.size() - 1).lines().add(line);
            }
        }
        return cases;
    }

    List<String> said(String word) {
        return lines.stream()
                .filter(line -> line.startsWith(word + " "))
                .map(line -> line.substring(word.length() + 1))
                .toList();
    }

    String before() {
        return listing("- ");
    }

    String after() {
        return listing("+ ");
    }

    private String listing(String mark) {
        String code = lines.stream()
                .filter(line -> line.startsWith("  ") || line.startsWith(mark))
                .map(line -> line.substring(2) + "\n")
                .collect(Collectors.joining());
        return lines.stream().anyMatch(line -> line.contains("pyspark.sql")) ? code : IMPORTS + code;
    }

    Map<String, String> parameters() {
        return said("parameter").stream()
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    List<Suspect> suspects(String text) {
        Map<String, List<Column>> columns = new TreeMap<>();
        inputs.forEach((name, table) -> columns.put(name, table.columns()));
        List<Mapping.Transformation> transformations =
                said("mapping").stream().map(Case::transformation).toList();
        Map<String, String> defaults = said("default").stream()
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        Mapping mapping = transformations.isEmpty() && defaults.isEmpty()
                ? null
                : new Mapping("m_case", transformations, List.of(), defaults);
        return unguarded(new Script(
                "models/case.py", text, Script.Engine.SPARK, columns, legacy.columns(), parameters(), mapping));
    }

    /** A rule that throws fails the test, where the catalogue would go on without it. */
    static List<Suspect> unguarded(Script script) {
        return DataFramePitfalls.find(script, (rule, code) -> rule.find(code).toList());
    }

    /** Makes the changes one after another, each from a fresh search, and checks that none is offered again. */
    String remedied(String script) {
        String text = script;
        for (String take : said("take")) {
            String[] wanted = (take + ": ").split(": ", -1);
            List<Change> offered = changes(text, wanted[0]);
            Change change = offered.stream()
                    .filter(each -> each.description().startsWith(wanted[1]))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(take + " is not among "
                            + offered.stream().map(Change::description).toList()));
            text = change.applyTo(text);
            assertThat(timesOffered(change, changes(text, wanted[0])))
                    .as("'%s' in%n%s", change.description(), text)
                    .isLessThan(timesOffered(change, offered));
        }
        return text;
    }

    private List<Change> changes(String text, String issue) {
        return suspects(text).stream()
                .filter(suspect -> suspect.knownIssue().equals(issue))
                .flatMap(suspect -> suspect.changes().stream())
                .toList();
    }

    private static long timesOffered(Change change, List<Change> changes) {
        return changes.stream()
                .map(Change::description)
                .filter(change.description()::equals)
                .count();
    }

    private static Mapping.Transformation transformation(String line) {
        List<String> parts = List.of(line.split("; "));
        Map<String, String> attributes = new TreeMap<>();
        List<Mapping.Port> ports = new ArrayList<>();
        for (String part : parts.subList(1, parts.size())) {
            if (part.contains("=")) {
                attributes.put(part.split("=", 2)[0], part.split("=", 2)[1]);
            } else {
                String[] port = (part + "//").split("/", -1);
                ports.add(new Mapping.Port(port[0], "string", port[1], port[2]));
            }
        }
        String[] head = parts.get(0).split(" ", 2);
        return new Mapping.Transformation(head[0], head[1], ports, attributes);
    }

    @Override
    public String toString() {
        return file + ": " + title;
    }
}
