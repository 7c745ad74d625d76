package dev.pipewright.integrations.dbt;

import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;

/** Finds the names of columns in the rows that a unit test gives for an input, in each of dbt's three formats. */
final class Fixtures {
    private static final Pattern FIRST_LINE = Pattern.compile("\\S.*?(?=\\\\[rn]|\\R|\\z)");
    private static final Pattern CSV_NAME = Pattern.compile("([^,\"'\\s](?:[^,\"']*[^,\"'\\s])?)");

    /** Before a parenthesis it would be the type of a cast. */
    private static final Pattern SQL_ALIAS = Pattern.compile("(?iU)\\bas\\s+\"?(\\w++)(?!\"?\\s*[()])");

    private static final Pattern SQL_WORD = Pattern.compile("(?U)(\\w++)(?!\\s*['(])");

    private Fixtures() {}

    /** For one entry under {@code given}, in the text of its YAML file. */
    static Stream<Span> columnsOf(Node given, String text) {
        if (YamlNodes.at(given, List.of("rows")).orElse(null) instanceof ScalarNode rows) {
            Span written = YamlNodes.span(rows, text);
            boolean isBlock = List.of(ScalarStyle.LITERAL, ScalarStyle.FOLDED).contains(rows.getScalarStyle());
            int start = isBlock ? text.indexOf('\n', written.start()) : written.start();
            return start < 0 || start > written.end()
                    ? Stream.empty()
                    : columns(YamlNodes.text(given, "format"), text, new Span(start, written.end()));
        }
        return YamlNodes.entries(given, "rows")
                .flatMap(row -> row instanceof MappingNode values ? values.getValue().stream() : Stream.empty())
                .flatMap(value -> YamlNodes.valueSpan(value.getKeyNode(), text).stream());
    }

    /** The file that an entry under {@code given} names as its {@code fixture}, if it does. */
    static List<String> filesOf(Node given, DbtProject project) {
        String name = "/" + YamlNodes.text(given, "fixture") + "." + YamlNodes.text(given, "format");
        return project.files("test", name).stream()
                .filter(file -> file.contains("/fixtures/"))
                .toList();
    }

    static Stream<Span> columnsOfFile(String file, String text) {
        return columns(file.substring(file.lastIndexOf('.') + 1), text, new Span(0, text.length()));
    }

    private static Stream<Span> columns(String format, String text, Span rows) {
        return switch (format) {
            case "csv" -> find(FIRST_LINE, 0, text, rows).limit(1).flatMap(header -> find(CSV_NAME, 1, text, header));
            case "sql" -> aliases(text, rows);
            default -> Stream.empty();
        };
    }

    /** Not those that the query goes on to use, which would then be missing. */
    private static Stream<Span> aliases(String text, Span query) {
        List<Span> aliases = find(SQL_ALIAS, 1, text, query).toList();
        Set<String> used = find(SQL_WORD, 1, text, query)
                .filter(word -> !aliases.contains(word))
                .map(word -> word.in(text))
                .collect(Collectors.toCollection(() -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER)));
        return aliases.stream().filter(alias -> !used.contains(alias.in(text)));
    }

    private static Stream<Span> find(Pattern pattern, int group, String text, Span within) {
        return pattern.matcher(text)
                .region(within.start(), within.end())
                .results()
                .map(match -> new Span(match.start(group), match.end(group)));
    }
}
