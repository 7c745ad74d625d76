package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Numeral;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.scripts.Mapping.Transformation;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@code :LKP.name(...)} call is still there, in Python or in the string of an {@code expr}. It becomes a join. */
final class UnconnectedLookup implements Rule {
    private static final Pattern IN_SQL = Pattern.compile("(?i):LKP\\.(\\w+)\\s*\\(((?:[^()]|\\([^()]*+\\))*+)\\)");
    private static final Pattern EQUAL = Pattern.compile("\\s*(\\w+)\\s*=\\s*\\w+\\s*");
    private static final String[] STEPS = {"select", "selectExpr", "withColumn", "withColumns", "filter", "where"};

    /** {@code arguments} are written as Columns; {@code reading} gives the edits that read a column in the call's place. */
    private record Use(
            String lookup, Call call, Span span, List<String> arguments, Function<String, List<Edit>> reading) {}

    /** {@code rows} is the code for the lookup's table. */
    private record Table(String rows, List<String> columns) {}

    @Override
    public Stream<Suspect> find(Code code) {
        return Stream.concat(inPython(code), inSql(code))
                .map(use -> MigrationIssue.UNCONNECTED_LOOKUP.at(
                        use.span(),
                        "The lookup " + use.lookup() + " is still called as in PowerCenter.",
                        code.values().namesOf(use.call()),
                        changes(code, use)));
    }

    private static Stream<Use> inPython(Code code) {
        return code.python().calls().stream()
                .filter(call ->
                        code.script().text().regionMatches(true, call.span().start() - 1, ":LKP.", 0, ":LKP.".length())
                                && call.receiver() instanceof Name)
                .map(call -> {
                    Span span = new Span(call.span().start() - 1, call.span().end());
                    List<String> arguments = call.positional().stream()
                            .map(given -> given instanceof Name port && !code.binds(port.id())
                                    ? code.pen().write("@col(%q)", port.id())
                                    : given instanceof Literal || given instanceof Numeral
                                            ? code.pen().write("@lit(%s)", given)
                                            : code.pen().operand(given))
                            .toList();
                    return new Use(
                            call.name(),
                            call,
                            span,
                            arguments,
                            column -> List.of(new Edit(span, code.pen().write("@col(%q)", column))));
                });
    }

    private static Stream<Use> inSql(Code code) {
        List<Use> uses = new ArrayList<>();
        for (SparkSql sql : SparkSql.in(code.python())) {
            Call call = sql.call();
            if (call == null || sql.kind() == SparkSql.Kind.STATEMENT) {
                continue;
            }
            IN_SQL.matcher(sql.sql()).results().forEach(found -> {
                Span inside = new Span(found.start(), found.end());
                List<String> arguments = Stream.of(found.group(2).split(",(?![^()]*\\))"))
                        .map(String::strip)
                        .map(given ->
                                code.pen().write(given.matches("[A-Za-z_]\\w*") ? "@col(%q)" : "@expr(%q)", given))
                        .toList();
                uses.add(new Use(
                        found.group(1),
                        call,
                        sql.string().inScript(inside),
                        arguments,
                        column -> sql.string().replace(inside, column).orElse(List.of()).stream()
                                .map(Edit::of)
                                .toList()));
            });
        }
        return uses.stream();
    }

    private static List<Change> changes(Code code, Use use) {
        Optional<Transformation> declared = code.script()
                .transformations()
                .filter(each -> each.name().equalsIgnoreCase(use.lookup()))
                .findFirst();
        Map<String, String> attributes =
                declared.map(Transformation::attributes).orElse(Map.of());
        Call step = code.isMethod(use.call(), STEPS)
                ? use.call()
                : code.within(use.call(), STEPS).orElse(null);
        Table table = table(code, use, attributes.getOrDefault("Lookup table name", ""))
                .orElse(null);
        List<String> keys =
                table == null ? List.of() : keys(use, table, attributes.getOrDefault("Lookup condition", ""));
        if (step == null
                || table == null
                || keys.isEmpty()
                || keys.size() != use.arguments().size()) {
            return List.of();
        }
        List<String> ports = table.columns().stream()
                .filter(column -> keys.stream().noneMatch(column::equalsIgnoreCase))
                .toList();
        List<String> returned = Legacy.ports(declared.stream(), "RETURN");
        Set<String> names = code.values().namesOf(use.call());
        List<String> values = !returned.isEmpty()
                ? returned
                : ports.stream()
                        .sorted(Comparator.comparing(
                                port -> names.stream().noneMatch(name -> name.contains(port.toLowerCase(Locale.ROOT)))))
                        .limit(4)
                        .toList();
        boolean lastFirst =
                declared.map(Transformation::lookupPolicy).orElse("").contains("last");
        return values.stream()
                .flatMap(value -> Stream.of(lastFirst, !lastFirst)
                        .map(last -> code.pen()
                                .change(
                                        "Join the " + (last ? "last" : "first") + " " + value + " of " + use.lookup(),
                                        joining(
                                                code,
                                                use,
                                                step,
                                                table.rows(),
                                                keys,
                                                value,
                                                RowOrder.by(ports)
                                                        .keepingOne(
                                                                code.pen(),
                                                                code.pen().quotedList(keys),
                                                                last)),
                                        !returned.isEmpty() || ports.size() == 1)))
                .toList();
    }

    private static List<Edit> joining(
            Code code, Use use, Call step, String rows, List<String> keys, String value, String[] keepingOne) {
        Pen pen = code.pen();
        String variable = pen.unused(use.lookup().toLowerCase(Locale.ROOT) + "_matches");
        List<String> taken = Stream.concat(keys.stream(), Stream.of(value)).toList();
        List<String> renamed =
                taken.stream().map(column -> pen.unused("lkp_" + column)).toList();
        String select = IntStream.range(0, taken.size())
                .mapToObj(index -> pen.write("@col(%q).alias(%q)", taken.get(index), renamed.get(index)))
                .collect(Collectors.joining(", ", ".select(", ")"));
        String condition = IntStream.range(0, keys.size())
                .mapToObj(index ->
                        pen.write("%s.eqNullSafe(@col(%q))", use.arguments().get(index), renamed.get(index)))
                .collect(Collectors.joining(" & "));
        List<Edit> edits = new ArrayList<>(use.reading().apply(renamed.get(keys.size())));
        edits.add(pen.chainBefore(
                step,
                variable,
                rows,
                Stream.concat(Stream.of(keepingOne), Stream.of(select)).toList()));
        edits.add(pen.stepsBefore(step, pen.write(".join(%s, %s, \"left\")", variable, condition)));
        if (!step.name().startsWith("select")
                || code.spread(step).stream().anyMatch(item -> code.source(item).contains("*"))) {
            edits.add(pen.stepsAfter(step, ".drop(" + pen.quotedList(renamed) + ")"));
        }
        return edits;
    }

    /** A DataFrame that is named after the lookup, else the table that the mapping names, else one that the lookup is named after. */
    private static Optional<Table> table(Code code, Use use, String declared) {
        String stem = use.lookup().toLowerCase(Locale.ROOT).replaceFirst("^(u_?)?(lkp|lookup)_?", "");
        String named = declared.isEmpty() ? stem : declared.substring(declared.lastIndexOf('.') + 1);
        Pattern alike = Pattern.compile("(?i)((u_?)?(lkp|lookup|dim|ref|df)_)?(" + Pattern.quote(named) + "|"
                + Pattern.quote(stem) + ")s?(_src|_df|_lkp|_lookup)?");
        return code.python().statements().stream()
                .filter(statement -> statement.span().end() < use.span().start()
                        && alike.matcher(statement.target()).matches())
                .flatMap(statement -> Stream.ofNullable(statement.value())
                        .filter(code.frames()::isFrame)
                        .map(rows ->
                                new Table(statement.target(), code.columns().of(rows))))
                .reduce((earlier, later) -> later)
                .or(() -> code.script().inputs().entrySet().stream()
                        .filter(input -> alike.matcher(input.getKey()).matches())
                        .map(input -> new Table(
                                code.pen().write("spark.table(%q)", input.getKey()),
                                input.getValue().stream().map(Column::name).toList()))
                        .findFirst());
    }

    /** None for a condition with a range. Without one, the columns that the arguments name, else the table's first. */
    private static List<String> keys(Use use, Table table, String condition) {
        if (!condition.isEmpty()) {
            List<Matcher> tests = Stream.of(condition.split("(?i)\\band\\b"))
                    .map(EQUAL::matcher)
                    .toList();
            return tests.stream().allMatch(Matcher::matches)
                    ? tests.stream().map(test -> test.group(1)).toList()
                    : List.of();
        }
        List<String> named = use.arguments().stream()
                .flatMap(argument -> table.columns().stream()
                        .filter(column -> Naming.mentions(argument, column))
                        .limit(1))
                .toList();
        return named.size() == use.arguments().size()
                ? named
                : table.columns().stream().limit(use.arguments().size()).toList();
    }
}
