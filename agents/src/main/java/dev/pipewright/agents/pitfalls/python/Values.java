package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.agents.pitfalls.python.Values.Definition;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Numeral;
import dev.pipewright.integrations.python.Expression.Unary;
import dev.pipewright.integrations.python.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The columns that a script computes: their names and, as far as the text tells, their types. */
final class Values {
    /** {@code site} is the call that gives the name: {@code withColumn}, {@code alias} or the like. */
    record Definition(String name, Expression value, Call site) {}

    private static final int DEEPEST = 60;
    private static final Map<String, Type> RESULTS = new HashMap<>();
    private static final Set<String> KEEP_THE_TYPE = Set.of("""
            coalesce nvl ifnull nullif abs sum min max first last max_by min_by lag lead greatest least""".split("\\s+"));

    static {
        Map.of(
                        Type.TEXT,
                                "concat concat_ws trim ltrim rtrim btrim upper lower initcap substring substr lpad rpad regexp_replace regexp_extract replace translate date_format format_string to_char md5 sha2",
                        Type.INTEGER,
                                "count countDistinct count_distinct length row_number rank dense_rank year quarter month day dayofmonth dayofweek dayofyear weekofyear hour minute second datediff date_diff unix_timestamp instr locate floor ceil hash xxhash64 monotonically_increasing_id",
                        Type.FLOAT, "avg mean months_between sqrt pow try_divide",
                        Type.DATE, "to_date current_date date_add date_sub add_months last_day trunc",
                        Type.TIMESTAMP, "to_timestamp try_to_timestamp current_timestamp date_trunc",
                        Type.BOOLEAN,
                                "isnull isNull isNotNull isin like rlike between contains startswith endswith eqNullSafe")
                .forEach((type, names) -> Stream.of(names.split(" ")).forEach(name -> RESULTS.put(name, type)));
    }

    private final Code code;
    private final List<Definition> definitions = new ArrayList<>();
    private final IdentityHashMap<Expression, Type> types = new IdentityHashMap<>();
    private final IdentityHashMap<Expression, Definition> byValue = new IdentityHashMap<>();
    private final Map<String, List<Definition>> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final List<Column> inputColumns;
    private int depth;

    Values(Code code) {
        this.code = code;
        this.inputColumns = code.script().inputs().entrySet().stream()
                .filter(input -> Naming.mentions(code.script().text(), input.getKey()))
                .flatMap(input -> input.getValue().stream())
                .toList();
        for (Call call : code.python().calls()) {
            if (code.isMethod(call, "alias", "name")) {
                call.argument(0).ifPresent(name -> define(name, Code.receiver(call), call));
            } else if (code.isMethod(call, "withColumn")) {
                call.argument(0, "colName")
                        .ifPresent(name -> call.argument(1, "col").ifPresent(value -> define(name, value, call)));
            } else if (code.isMethod(call, "withColumnRenamed")) {
                call.argument(1, "new")
                        .ifPresent(name -> call.argument(0, "existing").ifPresent(value -> define(name, value, call)));
            } else if (code.isMethod(call, "withColumns")) {
                List<Expression> pairs = code.spread(call);
                for (int index = 0; index + 1 < pairs.size(); index += 2) {
                    define(pairs.get(index), pairs.get(index + 1), call);
                }
            }
        }
    }

    private void define(Expression name, Expression value, Call site) {
        code.python()
                .string(name)
                .map(text -> new Definition(text, value, site))
                .ifPresent(definition -> {
                    definitions.add(definition);
                    byValue.put(value, definition);
                    byName.computeIfAbsent(definition.name(), first -> new ArrayList<>())
                            .add(definition);
                });
    }

    List<Definition> definitions() {
        return definitions;
    }

    /** The call that makes the DataFrame in which a column is new. */
    Call stepOf(Definition definition) {
        return code.isMethod(definition.site(), "alias", "name")
                ? code.within(definition.site(), "select", "agg").orElse(definition.site())
                : definition.site();
    }

    /** The last definition of a column that is complete before a place in the script. */
    Optional<Definition> definitionBefore(String name, Expression place) {
        return byName.getOrDefault(name, List.of()).stream()
                .filter(definition ->
                        definition.site().span().end() <= place.span().start())
                .reduce((earlier, later) -> later);
    }

    /** In lower case, the names under which a value is first given; none if it decides about rows. */
    Set<String> namesOf(Expression value) {
        Set<String> names = new TreeSet<>();
        collectNames(value, names, 0);
        return names;
    }

    private void collectNames(Expression value, Set<String> names, int variables) {
        for (Expression part = value; part != null; part = code.python().parent(part)) {
            Definition definition = byValue.get(part);
            if (definition != null) {
                names.add(definition.name().toLowerCase(Locale.ROOT));
                return;
            }
            if (code.frames().isStep(code.python().parent(part))) {
                return;
            }
        }
        Statement statement = code.python().statementOf(value);
        if (variables >= 4) {
            return;
        }
        if (statement.keyword().equals("return")) {
            code.python()
                    .helperAround(statement.span())
                    .ifPresent(helper -> helper.calls().forEach(call -> collectNames(call, names, variables + 1)));
        } else if (!statement.target().isEmpty()) {
            code.python()
                    .all(Name.class)
                    .filter(use -> use.id().equals(statement.target())
                            && code.python()
                                    .assignmentOf(use)
                                    .filter(assigned -> assigned.span().equals(statement.span()))
                                    .isPresent())
                    .forEach(use -> collectNames(use, names, variables + 1));
        }
    }

    /** Whether some filter of the script tests the column that a value becomes. */
    boolean isFilteredBy(Expression value) {
        Set<String> columns = namesOf(value);
        return code.methods(Frames.FILTERS)
                .flatMap(filter -> filter.arguments().stream())
                .anyMatch(condition -> columns.stream()
                        .anyMatch(name ->
                                Naming.mentions(code.source(code.python().resolve(condition.value())), name)));
    }

    /** The type that the legacy output has under the name of a value. */
    Type expectedType(Expression value) {
        Set<String> names = namesOf(value);
        return typeAmong(code.script().expectedColumns().stream()
                .filter(column -> names.contains(column.name().toLowerCase(Locale.ROOT))));
    }

    Type typeOfColumn(String name, Expression place) {
        return definitionBefore(name, place)
                .or(() -> definitionBefore(Legacy.portOf(name), place))
                .map(definition -> typeOf(definition.value()))
                .orElseGet(() -> typeAmong(
                        inputColumns.stream().filter(column -> column.name().equalsIgnoreCase(Legacy.portOf(name)))));
    }

    private static Type typeAmong(Stream<Column> columns) {
        return agreed(columns.map(column -> Type.named(column.type())));
    }

    private static Type agreed(Stream<Type> types) {
        List<Type> known = types.filter(type -> type != Type.UNKNOWN).distinct().toList();
        return known.size() == 1
                ? known.get(0)
                : known.size() > 1 && known.stream().allMatch(Type::isNumber) ? Type.FLOAT : Type.UNKNOWN;
    }

    /** A plain string is taken for a column's name. */
    Type typeOf(Expression expression) {
        Type known = types.get(expression);
        if (known == null) {
            known = ++depth > DEEPEST ? Type.UNKNOWN : infer(code.python().resolve(expression));
            depth--;
            types.put(expression, known);
        }
        return known;
    }

    /** A plain string is taken for itself, as {@code when} and the operators do. */
    Type typeOfValue(Expression expression) {
        return code.python().resolve(expression) instanceof Expression.Literal ? Type.TEXT : typeOf(expression);
    }

    /** The type that a {@code cast} names, in the spelling of SQL. */
    String castTo(Call cast) {
        return cast.argument(0, "dataType")
                .map(type -> code.python()
                        .string(type)
                        .orElseGet(() ->
                                code.source(code.python().resolve(type)).replaceAll("^(\\w+\\.)+|Type(\\(\\))?", "")))
                .orElse("")
                .toLowerCase(Locale.ROOT);
    }

    private Type infer(Expression value) {
        Optional<String> column = code.columnName(value);
        if (column.isPresent()) {
            return typeOfColumn(column.get(), value);
        }
        if (value instanceof Name name) {
            return name.id().equals("True") || name.id().equals("False")
                    ? Type.BOOLEAN
                    : agreed(code.python().argumentsFor(name).stream().map(this::typeOf));
        }
        if (value instanceof Numeral numeral) {
            return numeral.digits().contains(".") ? Type.FLOAT : Type.INTEGER;
        }
        if (value instanceof Unary unary) {
            return unary.operator().equals("~") ? Type.BOOLEAN : typeOf(unary.operand());
        }
        if (value instanceof Binary binary) {
            if (!Set.of("+", "-", "*", "%").contains(binary.operator())) {
                return Set.of("/", "**").contains(binary.operator()) ? Type.FLOAT : Type.BOOLEAN;
            }
            Type left = typeOfValue(binary.left());
            Type right = typeOfValue(binary.right());
            return left.isTime()
                    ? (right.isTime() ? Type.UNKNOWN : left)
                    : left == Type.INTEGER && right == Type.INTEGER ? Type.INTEGER : Type.FLOAT;
        }
        return value instanceof Call call ? resultOf(call) : Type.UNKNOWN;
    }

    private Type resultOf(Call call) {
        String name = code.functionName(call).isEmpty() ? call.name() : code.functionName(call);
        Optional<Expression> first = call.argument(0, "col");
        return switch (name) {
            case "cast", "astype", "try_cast" -> Type.named(castTo(call));
            case "alias", "over" -> typeOf(Code.receiver(call));
            case "lit" -> first.map(this::typeOfValue).orElse(Type.UNKNOWN);
            case "round", "bround" ->
                call.argument(1, "scale")
                                .filter(scale -> !code.source(scale).equals("0"))
                                .isEmpty()
                        ? Type.INTEGER
                        : Type.FLOAT;
            case "when", "otherwise" -> {
                Type own = call.argument(name.equals("when") ? 1 : 0, "value")
                        .map(this::typeOfValue)
                        .orElse(Type.UNKNOWN);
                Type earlier = code.isMethod(call, name) ? typeOf(Code.receiver(call)) : own;
                yield own == Type.UNKNOWN || own == Type.INTEGER ? earlier : own;
            }
            default ->
                code.python().helperOf(call).isPresent()
                        ? agreed(code.python().helperOf(call).get().results().stream()
                                .map(this::typeOf))
                        : KEEP_THE_TYPE.contains(name)
                                ? first.map(this::typeOf).orElse(Type.UNKNOWN)
                                : RESULTS.getOrDefault(name, Type.UNKNOWN);
        };
    }
}
