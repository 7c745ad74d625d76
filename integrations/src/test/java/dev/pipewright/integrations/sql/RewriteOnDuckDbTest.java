package dev.pipewright.integrations.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Changes the inputs of many unlike models in many ways, and runs every candidate to compare its answer. */
class RewriteOnDuckDbTest {
    /** A seeded share of all faults keeps the run short; {@code -Dpipewright.faults=1000} tries them all. */
    private static final int FAULTS_PER_MODEL = Integer.getInteger("pipewright.faults", 3);

    private static final List<String> TABLES = List.of("orders", "customers", "scores");

    /** Names that the models use for other things. */
    private static final List<String> CLASHING =
            List.of("name", "total", "doubled", "score", "amount", "id", "x", "region", "Order Total", "order");

    private record Fault(String table, String today, InputChange change) {}

    static Stream<Named<String>> models() throws IOException {
        try (InputStream models = requireNonNull(RewriteOnDuckDbTest.class.getResourceAsStream("/sql/models.sql"))) {
            return Pattern.compile("-- model: ")
                    .splitAsStream(new String(models.readAllBytes(), UTF_8))
                    .skip(1)
                    .map(entry -> entry.split("\n", 2))
                    .map(entry -> Named.of(entry[0], entry[1]));
        }
    }

    @ParameterizedTest
    @MethodSource("models")
    void candidatesGiveTheOldAnswer(String model, @TempDir Path scratch) {
        try (Warehouse warehouse = new Warehouse(scratch)) {
            Catalog before = warehouse.catalog();
            List<String> expected = warehouse.answer(model);
            assertThat(expected.get(0)).doesNotStartWith("failed");
            List<Fault> faults = new ArrayList<>();
            TABLES.stream()
                    .filter(model::contains)
                    .forEach(table -> faults.addAll(faults(table, warehouse.columns(table))));
            faults.removeIf(fault -> fault.change().renamedTo() != null && model.contains("source("));
            Random random = new Random(model.hashCode());
            Collections.shuffle(faults, random);

            SoftAssertions softly = new SoftAssertions();
            for (Fault fault : faults.subList(0, Math.min(FAULTS_PER_MODEL, faults.size()))) {
                warehouse.load(
                        fault.table(), requireNonNullElse(fault.change().renamedTo(), fault.table()), fault.today());
                InputChange change = fault.change();
                List<InputChange> changes = List.of(
                        change,
                        new InputChange(
                                "shop." + fault.table(),
                                null,
                                change.columns(),
                                change.deduplicate(),
                                change.uniqueKey()));
                Dialect dialect = random.nextBoolean() ? Dialect.DUCKDB : Dialect.STANDARD;
                dialect = model.contains("SELECT") ? Dialect.DUCKDB : dialect;
                List<String> candidates = InputRewrite.candidates(model, before, warehouse.catalog(), changes, dialect);
                // A new column may flow through a star in the first candidate, but never in the last.
                boolean mayWiden = fault.today().contains("99 as")
                        || !Query.parse(model, before).isPresent();
                for (String candidate : candidates.subList(mayWiden ? candidates.size() - 1 : 0, candidates.size())) {
                    softly.assertThat(warehouse.answer(candidate))
                            .as("%s%n%s", fault.today(), candidate)
                            .isEqualTo(expected);
                }
                if (mayWiden && Query.parse(model, before).isPresent()) {
                    softly.assertThat(warehouse.answer(candidates.get(0)))
                            .as("%s%n%s", fault.today(), candidates.get(0))
                            .matches(first -> first.equals(expected) || isWider(first, expected));
                }
                warehouse.load(fault.table(), fault.table(), "select * from original");
            }
            softly.assertAll();
        }
    }

    @ParameterizedTest
    @MethodSource("models")
    void lineageNamesTheOutputsAndUnusedColumnsCanGo(String model, @TempDir Path scratch) {
        try (Warehouse warehouse = new Warehouse(scratch)) {
            Optional<Query> query = Query.parse(model, warehouse.catalog());
            assertThat(query.isEmpty()).isEqualTo(model.startsWith("pivot"));
            if (query.isEmpty()) {
                return;
            }
            List<String> expected = warehouse.answer(model);
            assertThat(query.get().unresolved()).isEmpty();
            if (!model.contains("{{")) {
                assertThat(query.get().lineage().keySet()).containsExactlyElementsOf(warehouse.outputs());
            }
            for (String table : TABLES) {
                String used = warehouse.columns(table).stream()
                        .filter(column -> query.get().used().stream()
                                .anyMatch(input -> input.relation().endsWith(table)
                                        && input.column().equals(column)))
                        .collect(joining(", "));
                warehouse.load(table, table, "select " + (used.isEmpty() ? "1" : used) + " from original");
            }
            assertThat(warehouse.answer(model)).isEqualTo(expected);
        }
    }

    private static boolean isWider(List<? extends String> answer, List<String> expected) {
        return answer.size() == expected.size()
                && answer.get(0).length() > expected.get(0).length();
    }

    private static List<Fault> faults(String table, List<String> columns) {
        List<Fault> faults = new ArrayList<>();
        List<String> newNames =
                CLASHING.stream().filter(name -> !columns.contains(name)).toList();
        for (String column : columns) {
            for (String name : newNames) {
                faults.add(fault(
                        table,
                        "* rename (%s as \"%s\")".formatted(column, name),
                        new ColumnChange(column, name, null)));
            }
            if (!List.of("placed", "address").contains(column)) {
                boolean text = List.of("status", "name", "region").contains(column);
                String broken = (text ? "reverse(%s)" : "(-%s)::varchar").formatted(column);
                UnaryOperator<String> conversion =
                        value -> (text ? "reverse(%s)" : "(-cast(%s as integer))").formatted(value);
                faults.add(fault(
                        table,
                        "* replace (%s as %s)".formatted(broken, column),
                        new ColumnChange(column, column, conversion)));
                String items = columns.stream()
                        .map(name -> name.equals(column) ? broken + " as x" : name)
                        .collect(joining(", "));
                faults.add(fault(table, items, new ColumnChange(column, "x", conversion)));
            }
        }
        newNames.forEach(name -> faults.add(fault(table, "99 as \"%s\", *".formatted(name))));
        String one = columns.get(0);
        String other = columns.get(1);
        faults.add(fault(
                table,
                "* rename (%s as %s, %s as %s)".formatted(one, other, other, one),
                new ColumnChange(one, other, null),
                new ColumnChange(other, one, null)));
        faults.add(fault(table, "* rename (%s as k), 99 as %s".formatted(one, one), new ColumnChange(one, "k", null)));
        String twice = "from original union all from original";
        faults.add(new Fault(table, twice, new InputChange(table, null, List.of(), true, List.of(one))));
        faults.add(new Fault(table, "from original", new InputChange(table, table + "_v2", List.of(), false)));
        faults.add(new Fault(
                table,
                "select * rename (%s as k) from (%s)".formatted(other, twice),
                new InputChange(table, table + "_v2", List.of(new ColumnChange(other, "k", null)), true)));
        return faults;
    }

    private static Fault fault(String table, String items, ColumnChange... columns) {
        return new Fault(
                table, "select " + items + " from original", new InputChange(table, null, List.of(columns), false));
    }
}
