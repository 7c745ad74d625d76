package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.BRANCH;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CASE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import dev.pipewright.integrations.sql.syntax.Precedence;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The type of a value, from those of the columns in it. */
record Typing(Engine engine, Function<Node, Type> ofColumn) {
    private static final int DEEPEST = 60;
    private static final Map<String, Type> RESULTS = Stream.of(
                    giving(Type.TEXT, """
                            concat concat_ws trim ltrim rtrim btrim upper lower initcap substr substring left right lpad rpad replace regexp_replace
                            regexp_extract translate split_part reverse repeat chr md5 strftime to_char date_format from_unixtime format printf string_agg
                            listagg replacestr replacechr reg_replace reg_extract monthname dayname"""),
                    giving(Type.INTEGER, """
                            count count_if length len char_length instr strpos position locate year month day hour minute quarter dayofweek datediff
                            date_diff timestampdiff unix_timestamp row_number rank dense_rank ntile sign to_integer to_bigint get_date_part int bigint"""),
                    giving(Type.FLOAT, "avg mean median stddev power pow sqrt ln exp epoch months_between to_float"),
                    giving(Type.DECIMAL, "to_decimal to_number"),
                    giving(Type.DATE, "to_date last_day make_date today current_date add_months"),
                    giving(
                            Type.TIMESTAMP,
                            "strptime try_strptime to_timestamp try_to_timestamp date_trunc now current_timestamp localtimestamp sysdate add_to_date"),
                    giving(Type.LIST, "list array array_agg collect_list split string_split list_value"))
            .flatMap(each -> each)
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
    private static final Set<String> KEEP_THE_FIRST = Set.of("""
            nullif abs round bround round_even trunc floor ceil ceiling mod sum min max first last any_value
            min_by max_by arg_min arg_max lag lead first_value last_value""".split("\\s+"));

    private static Stream<Map.Entry<String, Type>> giving(Type type, String functions) {
        return Stream.of(functions.split("\\s+")).map(name -> Map.entry(name, type));
    }

    /** The values that a CASE or a function like {@code coalesce} chooses among; else none. */
    static List<Node> outcomes(Node value) {
        List<Node> arguments = value.arguments();
        if (value.is(CASE)) {
            return arguments.stream()
                    .filter(branch -> branch.is(BRANCH))
                    .map(branch -> branch.child(branch.children().size() - 1))
                    .toList();
        }
        if (value.is(CALL, "decode")) {
            return IntStream.range(2, arguments.size())
                    .filter(at -> at % 2 == 0 || at == arguments.size() - 1)
                    .mapToObj(arguments::get)
                    .toList();
        }
        return value.is(CALL, "if", "iif", "nvl2")
                ? arguments.stream().skip(1).toList()
                : value.is(CALL, "coalesce", "nvl", "ifnull", "greatest", "least") ? arguments : List.of();
    }

    Type of(Node value) {
        return of(value, 0);
    }

    private Type of(Node written, int depth) {
        Node value = written.bare();
        if (depth > DEEPEST) {
            return Type.UNKNOWN;
        }
        if (!outcomes(value).isEmpty()) {
            return widest(outcomes(value).stream()
                    .map(outcome -> of(outcome, depth + 1))
                    .toList());
        }
        return switch (value.kind()) {
            case STRING -> Type.TEXT;
            case NUMBER -> value.name().contains(".") ? Type.DECIMAL : Type.INTEGER;
            case CONSTANT ->
                value.is(CONSTANT, "null")
                        ? Type.UNKNOWN
                        : value.is(CONSTANT, "true", "false") ? Type.BOOLEAN : Type.named(value.name());
            case CAST -> Type.named(value.label());
            case COLUMN ->
                value.is(COLUMN, "current_date", "current_timestamp", "localtimestamp", "sysdate")
                        ? RESULTS.getOrDefault(value.name(), Type.UNKNOWN)
                        : ofColumn.apply(value);
            case CALL ->
                KEEP_THE_FIRST.contains(value.name())
                        ? of(value.child(0), depth + 1)
                        : RESULTS.getOrDefault(value.name(), Type.UNKNOWN);
            case SELECT -> of(value.clause("select").child(0).child(0), depth + 1);
            case OPERATION -> ofOperation(value, depth + 1);
            default -> Type.UNKNOWN;
        };
    }

    private Type ofOperation(Node operation, int depth) {
        if (operation.is(OPERATION, "||")) {
            return Type.TEXT;
        }
        if (Precedence.of(operation).compareTo(Precedence.COMPARISON) <= 0) {
            return Type.BOOLEAN;
        }
        List<Type> operands =
                operation.children().stream().map(operand -> of(operand, depth)).toList();
        if (operands.stream().anyMatch(Type::isTime)) {
            return operands.stream().allMatch(Type::isTime) && operands.size() > 1
                    ? operands.contains(Type.TIMESTAMP) ? Type.OTHER : Type.INTEGER
                    : operands.stream().filter(Type::isTime).findFirst().orElseThrow();
        }
        if (operands.contains(Type.OTHER)) {
            return Type.OTHER;
        }
        if (operation.name().equals("/") && engine != Engine.POSTGRES) {
            return Type.FLOAT;
        }
        return operands.contains(Type.UNKNOWN) && !operands.contains(Type.FLOAT) ? Type.UNKNOWN : widest(operands);
    }

    private static Type widest(List<Type> types) {
        return Stream.of(
                        Type.TIMESTAMP,
                        Type.DATE,
                        Type.FLOAT,
                        Type.DECIMAL,
                        Type.INTEGER,
                        Type.TEXT,
                        Type.BOOLEAN,
                        Type.LIST,
                        Type.OTHER)
                .filter(types::contains)
                .findFirst()
                .orElse(Type.UNKNOWN);
    }
}
