package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.UNCONNECTED_LOOKUP;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** {@code :LKP.name(keys)} gives the lookup's return port, or NULL. The mapping says of which table, and by which columns. */
final class UnconnectedLookup implements Rule {
    private static final Pattern CONDITION = Pattern.compile("(\\w+)\\s*(<=|>=|!=|<>|=|<|>)\\s*(\\w+)");
    private static final int MOST_RETURN_PORTS = 6;

    @Override
    public Stream<Suspect> find(SqlCode code) {
        // In a lone expression it takes a join of DataFrames, which is Python's to write.
        return code.nodes(CALL)
                .filter(call ->
                        call.name().startsWith(":lkp.") && call.within(SELECT).isPresent())
                .map(call -> {
                    String name = call.name().substring(":lkp.".length());
                    List<Change> changes = code.hints()
                            .lookup(name)
                            .map(lookup -> mapped(code, call, lookup))
                            .orElseGet(() -> guessed(code, call, name));
                    return code.suspect(UNCONNECTED_LOOKUP, call, "The engine cannot call a Lookup.", changes);
                });
    }

    private static List<Change> mapped(SqlCode code, Node call, Mapping.Transformation lookup) {
        List<String> inputs = lookup.portsWith("INPUT");
        List<String> tests = CONDITION
                .matcher(lookup.attribute("Lookup condition"))
                .results()
                .filter(test -> inputs.contains(test.group(3)))
                .map(test -> test(code, test.group(1), test.group(2), call.child(inputs.indexOf(test.group(3)))))
                .toList();
        String table = lookup.attribute("Lookup table name");
        boolean last = lookup.lookupPolicy().contains("last");
        return tests.isEmpty() || !table.matches("[\\w.]+")
                ? List.of()
                : lookup.portsWith("RETURN").stream()
                        .map(port -> subquery(
                                code, call, table, port, tests, new RowOrder(lookup.portsWith("LOOKUP"), last, true)))
                        .toList();
    }

    /** The input that is named like the lookup, by its first columns. */
    private static List<Change> guessed(SqlCode code, Node call, String name) {
        int keys = call.arguments().size();
        return code.script().inputs().entrySet().stream()
                .filter(input -> name.contains(input.getKey().toLowerCase(Locale.ROOT))
                        && input.getValue().size() > keys
                        && keys > 0)
                .flatMap(input -> {
                    List<String> columns =
                            input.getValue().stream().map(Column::name).toList();
                    List<String> tests = IntStream.range(0, keys)
                            .mapToObj(at -> test(code, columns.get(at), "=", call.child(at)))
                            .toList();
                    return columns.stream()
                            .skip(keys)
                            .limit(MOST_RETURN_PORTS)
                            .flatMap(port -> Stream.of(false, true)
                                    .map(last -> Pen.guess(subquery(
                                            code,
                                            call,
                                            input.getKey(),
                                            port,
                                            tests,
                                            new RowOrder(columns.subList(keys, columns.size()), last, true)))));
                })
                .toList();
    }

    private static Change subquery(
            SqlCode code, Node call, String table, String port, List<String> tests, RowOrder order) {
        return code.pen()
                .rewrite(
                        "Look up " + port + " of " + order.words("match in " + table),
                        call,
                        "(select $1.$2 from $3 $1 where $4" + (order.isAsRead() ? "" : " order by $5") + " limit 1)",
                        "lkp",
                        code.pen().name(port),
                        table,
                        String.join(code.pen().write(" and "), tests),
                        order.written(code, "lkp."));
    }

    /** Unqualified, the argument could mean the lookup's own column. */
    private static String test(SqlCode code, String column, String operator, Node argument) {
        String outer = code.pen()
                .edited(
                        argument.span(),
                        argument.all()
                                .filter(node -> node.is(COLUMN) && node.label().isEmpty())
                                .flatMap(bare -> code
                                        .scope()
                                        .tableOf(bare)
                                        .map(Scope::qualifier)
                                        .filter(table -> !table.isEmpty())
                                        .map(table ->
                                                code.pen().insert(bare.span().start(), "$1.", table))
                                        .stream())
                                .toList());
        return code.pen()
                .write(
                        "$1.$2 " + (operator.equals("=") ? code.nullSafeEquals() : operator) + " $3",
                        "lkp",
                        code.pen().name(column),
                        outer);
    }
}
