package dev.pipewright.agents.proof;

import dev.pipewright.agents.drift.ColumnDrift;
import dev.pipewright.agents.drift.ColumnReading;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.spellings.Family;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.SideBySide;
import dev.pipewright.integrations.diff.DiffOptions;
import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.diff.TableDiff;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Compares two runs' outputs: the same columns, in order, of the same types, and the same rows as multisets. */
public final class Answers {
    private static final DiffOptions OPTIONS = DiffOptions.EXACT.withFloatNoise();

    /**
     * What a comparison found.
     *
     * @param rows how many rows each compared table has
     * @param missing tables that the reference could not build
     * @param newColumns columns, as {@code table.column}, that only the candidate has
     * @param unstable columns that differ between two replays of the same code, and were left out
     * @param distance how many rows differ in all
     * @param tables each compared table's difference, with the reference on the left
     */
    public record Comparison(
            Map<String, Long> rows,
            List<String> differences,
            List<String> missing,
            List<String> newColumns,
            List<String> unstable,
            long distance,
            Map<String, Difference> tables) {
        /** Without the tables' differences. */
        public Comparison(
                Map<String, Long> rows,
                List<String> differences,
                List<String> missing,
                List<String> newColumns,
                List<String> unstable,
                long distance) {
            this(rows, differences, missing, newColumns, unstable, distance, new LinkedHashMap<>());
        }

        public boolean agrees() {
            return differences.isEmpty();
        }

        /** As in "60 rows of 2 tables". An incremental model's second pass is the same table again. */
        String extent() {
            Map<String, Long> once = new HashMap<>(rows);
            rows.keySet().forEach(table -> once.remove(Run.incremental(table)));
            return Words.count(once.values().stream().mapToLong(Long::longValue).sum(), "row") + " of "
                    + Words.count(once.size(), "table");
        }

        long totalRows() {
            return rows.values().stream().mapToLong(Long::longValue).sum();
        }
    }

    private final Investigation investigation;
    private final Predicate<String> isCompared;
    private final boolean valuesOnly;

    /** Of the nodes for which {@code isCompared}. With {@code valuesOnly}, one kind of number is as good as another. */
    public Answers(Investigation investigation, Predicate<String> isCompared, boolean valuesOnly) {
        this.investigation = investigation;
        this.isCompared = isCompared;
        this.valuesOnly = valuesOnly;
    }

    public Comparison compare(Tree referenceCode, Inputs referenceInputs, Run candidate) {
        Bench bench = investigation.bench();
        Run reference = bench.build(referenceCode, referenceInputs);
        Comparison found = new Comparison(
                new LinkedHashMap<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), 0);
        List<Output> outputs = outputs(reference, candidate);
        Map<String, Difference> differences = differences(outputs, reference, candidate);
        long distance = 0;
        for (Output output : outputs) {
            String table = output.table();
            Difference difference = differences.get(table);
            if (difference != null) {
                distance += judge(
                        table,
                        difference,
                        reference,
                        () -> bench.buildAgain(referenceCode, referenceInputs),
                        candidate,
                        found);
            } else if (reference.outputs().has(table)
                    && (!output.isSecondPass() || !candidate.errors().isEmpty())) {
                found.differences().add(table + " is not built.");
            } else if (candidate.outputs().has(table) && !reference.errors().isEmpty()) {
                found.missing().add(table);
            }
        }
        return new Comparison(
                found.rows(),
                found.differences(),
                found.missing(),
                found.newColumns(),
                found.unstable(),
                distance,
                found.tables());
    }

    /** A table that either run may have built. An incremental model's second pass is one of its own. */
    private record Output(String table, boolean isSecondPass) {}

    private List<Output> outputs(Run reference, Run candidate) {
        List<Output> outputs = new ArrayList<>();
        for (Node node : candidate.graph().inOrder()) {
            if (!node.isSource()
                    && isCompared.test(node.name())
                    && reference.graph().node(node.name()).isPresent()) {
                Set<String> tables = new LinkedHashSet<>(List.of(node.table()));
                tables.addAll(reference.furtherOutputs(node));
                tables.addAll(candidate.furtherOutputs(node));
                tables.forEach(table -> outputs.add(new Output(table, table.equals(Run.incremental(node.table())))));
            }
        }
        return outputs;
    }

    /** Of the tables that both runs built. */
    private Map<String, Difference> differences(List<Output> outputs, Run reference, Run candidate) {
        List<String> tables = outputs.stream()
                .map(Output::table)
                .filter(table ->
                        reference.outputs().has(table) && candidate.outputs().has(table))
                .distinct()
                .toList();
        try (Duck holder = investigation.bench().session()) {
            // It keeps the files attached from one table's session to the next.
            tables.forEach(
                    table -> List.of(reference, candidate).forEach(run -> holder.relation(run.outputs(), table)));
            return SideBySide.map(tables, table -> Map.entry(table, diff(table, reference, candidate, OPTIONS)))
                    .stream()
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        }
    }

    private Difference diff(String table, Run left, Run right, DiffOptions options) {
        try (Duck duck = investigation.bench().session()) {
            return TableDiff.compare(
                    duck, duck.relation(left.outputs(), table), duck.relation(right.outputs(), table), options);
        }
    }

    /** Notes what one table's difference means, and gives the number of its rows that differ. */
    private long judge(
            String table, Difference whole, Run reference, Supplier<Run> again, Run candidate, Comparison found) {
        List<Column> before = reference.outputs().columns(table);
        List<Column> after = candidate.outputs().columns(table);
        compareColumns(table, before, after, found);
        if (after.stream().noneMatch(column -> find(before, column).isPresent())) {
            return 1;
        }
        Difference difference = whole;
        if (!whole.sameRows()
                && whole.leftRows() == whole.rightRows()
                && again.get().outputs().has(table)) {
            Set<String> unstable = diff(table, reference, again.get(), OPTIONS)
                    .differingColumns()
                    .keySet();
            if (!unstable.isEmpty() && unstable.size() < before.size()) {
                unstable.forEach(column -> found.unstable().add(table + "." + column));
                difference = diff(table, reference, candidate, OPTIONS.ignoring(unstable));
            }
        }
        found.rows().put(table, difference.leftRows());
        found.tables().put(table, difference);
        if (!difference.sameRows()) {
            found.differences().add(describe(table, difference));
        }
        return difference.onlyLeft() + difference.onlyRight();
    }

    private static String describe(String table, Difference difference) {
        if (difference.leftRows() != difference.rightRows()) {
            return String.format(
                    Locale.ROOT,
                    "%s has %s instead of %,d.",
                    table,
                    Words.count(difference.rightRows(), "row"),
                    difference.leftRows());
        }
        String columns = difference.differingColumns().isEmpty()
                ? ""
                : ", in " + Words.list(difference.differingColumns().keySet());
        return String.format(
                Locale.ROOT,
                "%s differs on %,d of %s%s.",
                table,
                difference.onlyRight(),
                Words.count(difference.rightRows(), "row"),
                columns);
    }

    private void compareColumns(String table, List<Column> before, List<Column> after, Comparison found) {
        for (Column column : before) {
            Optional<Column> now = find(after, column);
            if (now.isEmpty()) {
                found.differences().add(table + " has lost its column " + column.name() + ".");
            } else if (!isSameType(column, now.get())) {
                found.differences()
                        .add("%s.%s is %s instead of %s."
                                .formatted(table, column.name(), now.get().type(), column.type()));
            }
        }
        List<Column> common =
                after.stream().flatMap(column -> find(before, column).stream()).toList();
        if (common.size() == before.size() && !common.equals(before) && !sourcesWereReordered()) {
            found.differences().add(table + " has its columns in another order.");
        }
        after.stream()
                .filter(column -> find(before, column).isEmpty() && !cameFromUpstream(column))
                .forEach(column -> found.newColumns().add(table + "." + column.name()));
    }

    /** A type that upstream widened, and that no fix could or should narrow again, may show downstream. */
    private boolean isSameType(Column before, Column after) {
        if (before.type().equals(after.type())) {
            return true;
        }
        Family was = Family.of(before);
        Family is = Family.of(after);
        return (valuesOnly && was.isNumber() && is.isNumber())
                || readings().filter(ColumnReading::isPlain).anyMatch(reading -> {
                    Family from = Family.of(reading.before());
                    Family to = Family.of(reading.from());
                    boolean widened = from.isNumber()
                            && to.isNumber()
                            && was.isNumber()
                            && is.isNumber()
                            && (from != to || was == is);
                    return !reading.before().type().equals(reading.from().type())
                            && (widened || (from == was && to == is));
                });
    }

    /** A {@code select *} passes on a source's new column; that is upstream's change, not the patch's. */
    private boolean cameFromUpstream(Column column) {
        return investigation.sources().stream()
                .flatMap(source -> source.added().stream())
                .anyMatch(added -> column.name().matches("(?i)" + Pattern.quote(added.name()) + "([_:]\\d+)?"));
    }

    private boolean sourcesWereReordered() {
        return investigation.sources().stream().anyMatch(source -> {
            List<Column> order = source.columns().stream()
                    .map(ColumnDrift::reading)
                    .filter(Objects::nonNull)
                    .map(ColumnReading::from)
                    .toList();
            return !investigation.current().inputs().columns(source.table()).stream()
                    .filter(order::contains)
                    .toList()
                    .equals(order);
        });
    }

    private Stream<ColumnReading> readings() {
        return investigation.sources().stream()
                .flatMap(source -> source.columns().stream())
                .map(ColumnDrift::reading)
                .filter(Objects::nonNull);
    }

    private static Optional<Column> find(List<Column> columns, Column wanted) {
        return columns.stream()
                .filter(column -> column.name().equalsIgnoreCase(wanted.name()))
                .findFirst();
    }
}
