package dev.pipewright.agents.pitfalls.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.data.Column;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A faulty query, the changes to take, and the rows that the legacy system gives. The cases are model-written.
 *
 * <p>In the files, {@code take} names a known issue, then perhaps the number of an alternative or a colon and the start of its
 * description. An engine's name gives the text afterwards. In rows a {@code ·} is a blank.
 */
record SqlCase(String title, Map<String, List<String>> said) {
    static final Map<String, String> PARAMETERS = Map.of("City", "X", "Most", "3");
    private static final Pattern TAKE = Pattern.compile("([\\w-]+)(?: (\\d+))?(?:: (.+))?");

    static List<SqlCase> all() {
        return Stream.of("values.txt", "dates.txt", "rows.txt")
                .flatMap(file -> Stream.of(resource(file).split("\n\n")))
                .map(block -> new SqlCase(
                        block.lines().findFirst().orElseThrow().substring(2),
                        entries(block.substring(block.indexOf('\n') + 1))))
                .toList();
    }

    static List<SqlCase> on(Engine engine) {
        return all().stream()
                .filter(each -> each.one("on")
                        .orElse("duckdb spark postgres")
                        .contains(engine.name().toLowerCase(Locale.ROOT)))
                .toList();
    }

    /** Statements that make the tables. */
    static List<String> tables(Engine engine) {
        return entries(resource("tables.txt")).entrySet().stream()
                .map(table -> {
                    List<String> lines = table.getValue().get(0).lines().toList();
                    List<Column> columns = columns(lines.get(0));
                    UnaryOperator<String> spelled = type -> engine == Engine.SPARK
                            ? type.replace("text", "string")
                            : type.replace("double", "double precision");
                    return "create temporary view %s as select %s from (values %s) as t(%s)"
                            .formatted(
                                    table.getKey(),
                                    columns.stream()
                                            .map(column -> "cast(%1$s as %2$s) as %1$s"
                                                    .formatted(column.name(), spelled.apply(column.type())))
                                            .collect(joining(", ")),
                                    lines.get(1),
                                    columns.stream().map(Column::name).collect(joining(", ")));
                })
                .toList();
    }

    static Script script(String path, String text, Engine engine, List<Column> expected) {
        Map<String, List<Column>> inputs = new HashMap<>();
        entries(resource("tables.txt"))
                .forEach((name, table) -> inputs.put(
                        name, columns(table.get(0).lines().findFirst().orElseThrow())));
        return new Script(path, text, engine, inputs, expected, PARAMETERS, null);
    }

    /** Without the guard that hides a rule's failure from users. */
    static List<Suspect> suspects(Script script) {
        return Stream.concat(
                        SqlPitfalls.find(script, (rule, code) -> rule.find(code).toList()).stream(),
                        new UnboundSqlParameter().find(script).stream())
                .toList();
    }

    static Change change(Script script, String take) {
        Matcher wanted = TAKE.matcher(take);
        assertThat(wanted.matches()).isTrue();
        List<Change> offered = suspects(script).stream()
                .filter(suspect -> suspect.knownIssue().equals(wanted.group(1)))
                .flatMap(suspect -> suspect.changes().stream())
                .toList();
        return offered.stream()
                .filter(change -> change.description().startsWith(Objects.requireNonNullElse(wanted.group(3), "")))
                .skip(wanted.group(2) == null ? 0 : Integer.parseInt(wanted.group(2)) - 1)
                .findFirst()
                .orElseThrow(() -> new AssertionError("No " + take + " for " + script.text() + " among "
                        + offered.stream().map(Change::description).toList()));
    }

    /** Sorted, and with numbers and midnights spelled alike for every engine. */
    static List<String> spelled(List<? extends List<String>> rows) {
        return rows.stream()
                .map(row -> row.stream()
                        .map(value -> value == null
                                ? "NULL"
                                : value.isEmpty()
                                        ? "''"
                                        : value.matches("-?\\d+\\.\\d+")
                                                ? new BigDecimal(value)
                                                        .stripTrailingZeros()
                                                        .toPlainString()
                                                : value.replaceFirst("(?<=:\\d\\d)\\.0$", "")
                                                        .replace(" 00:00:00", ""))
                        .collect(joining(",")))
                .sorted()
                .toList();
    }

    Optional<String> one(String key) {
        return said.getOrDefault(key, List.of()).stream().findFirst();
    }

    String knownIssue() {
        return one("take").orElseThrow().split("[ :]", 2)[0];
    }

    boolean isAdvice() {
        return Stream.of(MigrationIssue.values())
                .anyMatch(issue -> issue.id().equals(knownIssue()) && issue.kind() == Suspect.Kind.OPTIMIZATION);
    }

    Script before(Engine engine) {
        return script(
                "case.sql",
                one("sql").orElseThrow(),
                engine,
                one("expects").map(SqlCase::columns).orElse(List.of()));
    }

    Script after(Engine engine) {
        Script script = before(engine);
        for (String take : said.get("take")) {
            script = script.withText(change(script, take).applyTo(script.text()));
        }
        return script;
    }

    List<String> legacyRows() {
        return Stream.of(one("rows").orElseThrow().split(" \\| "))
                .map(row -> row.replace('·', ' '))
                .sorted()
                .toList();
    }

    private static List<Column> columns(String listed) {
        return Stream.of(listed.split(", "))
                .map(column -> column.split(" ", 2))
                .map(parts -> new Column(parts[0], parts[1]))
                .toList();
    }

    /** An indented line continues the one before. */
    private static Map<String, List<String>> entries(String text) {
        return Stream.of(text.strip().split("\n(?! )"))
                .map(entry -> entry.replace("\n  ", "\n").split(": ", 2))
                .collect(Collectors.groupingBy(
                        entry -> entry[0], Collectors.mapping(entry -> entry[1], Collectors.toList())));
    }

    private static String resource(String name) {
        try (InputStream in = SqlCase.class.getResourceAsStream(name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return title;
    }
}
