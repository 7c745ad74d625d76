package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A sequence counts without gaps from where it last stopped, which {@code monotonically_increasing_id} does not. */
final class Sequence implements Rule {
    private static final String WHY = "A sequence counts on from its stored value without gaps.";
    private static final int MOST_ALTERNATIVES = 12;

    /** What to add to the row's number, and the lines that must come before for that. */
    private record Start(String terms, String words, List<Edit> setup) {}

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.concat(
                code.functions("monotonically_increasing_id")
                        .filter(id -> code.within(id, "orderBy").isEmpty() && isKept(code, id))
                        .map(id -> numbered(code, id)),
                code.methods("over")
                        .filter(over ->
                                code.function(Code.receiver(over), "row_number").isPresent()
                                        && !code.values().isFilteredBy(over)
                                        && !(code.parent(over) instanceof Binary)
                                        && isKept(code, over))
                        .filter(over -> over.positional().stream()
                                .flatMap(window -> code.frames().history(window).stream())
                                .noneMatch(step -> step.name().equals("partitionBy")))
                        .flatMap(over -> continued(code, over).stream()));
    }

    /** Ids that only join branches or order rows never reach the output. */
    private static boolean isKept(Code code, Expression id) {
        Set<String> names = code.values().namesOf(id);
        return names.stream().anyMatch(name -> !RowIds.isMadeUp(name))
                || code.script().expectedColumns().stream()
                        .anyMatch(column -> names.contains(column.name().toLowerCase(Locale.ROOT)));
    }

    private static Suspect numbered(Code code, Call id) {
        Expression sum = id;
        while (code.parent(sum) instanceof Binary outer && outer.operator().equals("+")) {
            sum = outer;
        }
        Expression whole = sum;
        Optional<Expression> frame = code.within(id, Frames.PROJECTIONS).map(Code::receiver);
        List<Start> starts = starts(
                code,
                id,
                code.operands(sum, "+").stream()
                        .filter(term -> !id.is(code.python().resolve(term)))
                        .toList());
        List<Change> changes = new ArrayList<>();
        for (RowOrder order : frame.map(rows -> orders(code, rows)).orElse(List.of(RowOrder.AS_READ))) {
            String number =
                    code.pen().write("@row_number().over(@Window.orderBy(%s))", order.written(code.pen(), false));
            for (Start start : starts) {
                changes.add(counting(
                        code,
                        "Number the rows without gaps, " + order.words() + start.words(),
                        whole,
                        number,
                        start,
                        frame.filter(rows -> order.isStated(code, rows)).isPresent()));
            }
        }
        return MigrationIssue.SEQUENCE_GAPS.at(
                id.span(),
                WHY + " These ids start at 0 and jump between partitions.",
                code.values().namesOf(id),
                changes.stream().limit(MOST_ALTERNATIVES).toList());
    }

    /** The ids start at 0 and a row's number at 1, so what was added is the last value of the run before, or the first of this one. */
    private static List<Start> starts(Code code, Call id, List<Expression> terms) {
        Predicate<Expression> isConstant =
                term -> !(term instanceof Name) && code.number(term).isPresent();
        long constant = terms.stream()
                .filter(isConstant)
                .mapToLong(term -> code.number(term).orElseThrow().longValue())
                .sum();
        String stored = terms.stream()
                .filter(isConstant.negate())
                .map(term -> " + " + code.source(term))
                .collect(Collectors.joining());
        List<Start> starts = new ArrayList<>(stored.isEmpty() && constant <= 1 ? storedValues(code, id) : List.of());
        List<Long> offsets = constant == 1 || (constant == 0 && stored.isEmpty())
                ? List.of(0L)
                : constant % 10 == 0 ? List.of(constant, constant - 1) : List.of(constant - 1, constant);
        offsets.forEach(offset -> starts.add(
                new Start(stored + (offset == 0 ? "" : offset < 0 ? " - " + -offset : " + " + offset), "", List.of())));
        return starts;
    }

    private static Change counting(
            Code code, String description, Expression old, String number, Start start, boolean certain) {
        Edit edit = start.terms().isEmpty()
                ? new Edit(old.span(), number)
                : code.pen().replaceWithOperation(old, number + start.terms());
        return code.pen()
                .change(
                        description,
                        Stream.concat(start.setup().stream(), Stream.of(edit)).toList(),
                        certain);
    }

    private static Optional<Suspect> continued(Code code, Call over) {
        List<Change> changes = storedValues(code, over).stream()
                .map(start -> counting(code, "Number the rows" + start.words(), over, code.source(over), start, true))
                .toList();
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.SEQUENCE_GAPS.at(
                        over.span(),
                        WHY + " This one starts at 1 in every run.",
                        code.values().namesOf(over),
                        changes));
    }

    private static List<RowOrder> orders(Code code, Expression frame) {
        List<String> columns = code.columns().of(frame).stream()
                .filter(column -> !RowIds.isMadeUp(column))
                .toList();
        return Stream.of(
                        RowOrder.sorted(code, frame).stream(),
                        Stream.of(RowOrder.by(columns.subList(0, Math.min(2, columns.size()))), RowOrder.AS_READ),
                        RowOrder.likely(code, frame, List.of()).stream())
                .flatMap(orders -> orders)
                .distinct()
                .toList();
    }

    /** A maximum that the script computes and forgets, else that of an input; the mapping's current value; a parameter. */
    private static List<Start> storedValues(Code code, Call id) {
        Pen pen = code.pen();
        List<Start> starts = new ArrayList<>();
        code.python().statements().stream()
                .filter(statement -> statement.span().end() < id.span().start()
                        && statement.target().matches("(?i).*(max|last|offset|start).*"))
                .filter(statement -> statement
                        .span()
                        .in(code.script().text())
                        .matches("(?s).*(\\.(collect|first|head)|\\bint)\\(.*"))
                .forEach(statement ->
                        starts.add(new Start(" + " + statement.target(), ", after " + statement.target(), List.of())));
        if (starts.isEmpty()) {
            starts.addAll(highestKeys(code, id));
        }
        code.script()
                .transformations()
                .filter(sequence -> sequence.type().equals("sequence"))
                .map(sequence -> sequence.attributes().getOrDefault("Current Value", ""))
                .filter(current -> current.matches("\\d{1,18}") && Long.parseLong(current) > 1)
                .forEach(current -> starts.add(new Start(
                        " + " + (Long.parseLong(current) - 1), ", from the mapping's current value", List.of())));
        UnreadWidget.parameters(code).forEach((name, value) -> {
            if (name.matches("(?i).*(seq|(max|last|start|next).*(key|id|sk|val)).*") && value.matches("\\d+")) {
                starts.add(new Start(
                        pen.write(
                                " + int(dbutils.widgets.get(%q))%s",
                                name, name.matches("(?i).*(start|next).*") ? " - 1" : ""),
                        ", from the parameter " + name,
                        List.of()));
            }
        });
        return starts;
    }

    /** Only of tables that the script names: a remedy gives it no new input. */
    private static List<Start> highestKeys(Code code, Call id) {
        Pen pen = code.pen();
        Set<String> names = code.values().namesOf(id);
        List<Start> starts = new ArrayList<>();
        code.script()
                .inputs()
                .forEach((table, columns) -> columns.stream()
                        .filter(column -> Type.named(column.type()).isNumber()
                                && (names.contains(column.name().toLowerCase(Locale.ROOT))
                                        || column.name().matches("(?i)(max|last|curr\\w*)_(key|id|sk|val|value)")))
                        .forEach(column -> code.python()
                                .all(Literal.class)
                                .filter(name -> name.string()
                                        .value()
                                        .matches("(?is)(.*[./])?" + Pattern.quote(table) + "(\\.\\w+)?"))
                                .findFirst()
                                .ifPresent(name -> {
                                    String rows = code.frames()
                                            .reads()
                                            .filter(read -> read.span().contains(name.span()))
                                            .findFirst()
                                            .map(code::source)
                                            .orElseGet(() -> pen.write("spark.table(%s)", name));
                                    String variable = pen.unused("highest_"
                                            + column.name()
                                                    .toLowerCase(Locale.ROOT)
                                                    .replaceAll("\\W", "_"));
                                    starts.add(new Start(
                                            " + " + variable,
                                            ", after the highest in " + table,
                                            List.of(pen.linesBefore(
                                                    id,
                                                    pen.write(
                                                            "%s = %s.agg(@max(%q)).first()[0] or 0",
                                                            variable, rows, column.name())))));
                                })));
        return starts;
    }
}
