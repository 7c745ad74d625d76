package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Items;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Expression.Numeral;
import dev.pipewright.integrations.python.Expression.Parenthesized;
import dev.pipewright.integrations.python.Expression.Subscript;
import dev.pipewright.integrations.python.Expression.Unary;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.SparkNames;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A PySpark script, read once for all rules. It sees through the many ways of spelling one thing. */
final class Code {
    private static final int MOST_OPERANDS = 200;

    private final Script script;
    private final Python python;
    private final SparkNames names;
    private final Pen pen;
    private final Values values;
    private final Frames frames;
    private final FrameColumns columns;
    private final Legacy legacy;
    private final String windowName;
    private final IdentityHashMap<Call, List<Call>> functionsOfSteps = new IdentityHashMap<>();
    private final IdentityHashMap<Call, String> functionNames = new IdentityHashMap<>();

    Code(Script script) {
        this.script = script;
        this.python = Python.of(script.text());
        this.names = new SparkNames(python);
        this.windowName = names.spell(SparkNames.WINDOW);
        this.pen = new Pen(python, names);
        this.legacy = new Legacy(script, python);
        this.values = new Values(this);
        this.frames = new Frames(this);
        this.columns = new FrameColumns(this);
    }

    Script script() {
        return script;
    }

    Python python() {
        return python;
    }

    Pen pen() {
        return pen;
    }

    Values values() {
        return values;
    }

    Frames frames() {
        return frames;
    }

    FrameColumns columns() {
        return columns;
    }

    Legacy legacy() {
        return legacy;
    }

    /** What the script calls {@code Window}. */
    String windowName() {
        return windowName;
    }

    String source(Expression expression) {
        return python.source(expression);
    }

    /** The name of the Spark function that is called; empty for a method or another function. */
    String functionName(Call call) {
        return functionNames.computeIfAbsent(
                call, unknown -> names.functionOf(call).orElse(""));
    }

    Stream<Call> functions(String... wanted) {
        return python.calls().stream().filter(call -> Arrays.asList(wanted).contains(functionName(call)));
    }

    Stream<Call> methods(String... wanted) {
        return python.calls().stream().filter(call -> isMethod(call, wanted));
    }

    /** The call of one of these Spark functions, written here or in a variable. */
    Optional<Call> function(Expression expression, String... wanted) {
        return python.resolve(expression) instanceof Call call
                        && Arrays.asList(wanted).contains(functionName(call))
                ? Optional.of(call)
                : Optional.empty();
    }

    boolean isMethod(@Nullable Expression expression, String... wanted) {
        return expression instanceof Call call
                && call.receiver() != null
                && Arrays.asList(wanted).contains(call.name())
                && functionName(call).isEmpty();
    }

    /** What a method is called on. */
    static Expression receiver(Call method) {
        return method.callee() instanceof Attribute attribute ? attribute.owner() : method.callee();
    }

    /** What holds an expression, parentheses aside. */
    @Nullable
    Expression parent(Expression expression) {
        Expression parent = python.parent(expression);
        return parent instanceof Parenthesized ? parent(parent) : parent;
    }

    /** The next call of a chain. */
    Optional<Call> next(Expression expression) {
        return parent(expression) instanceof Attribute method
                        && python.parent(method) instanceof Call call
                        && method.is(call.callee())
                ? Optional.of(call)
                : Optional.empty();
    }

    /** The nearest call of one of these methods among whose arguments an expression stands. */
    Optional<Call> within(Expression expression, String... methods) {
        for (Expression part = expression; part != null; part = python.parent(part)) {
            if (python.parent(part) instanceof Call call && !part.is(call.callee()) && isMethod(call, methods)) {
                return Optional.of(call);
            }
        }
        return Optional.empty();
    }

    /** The arguments by position, with lists and starred lists spread out. */
    List<Expression> spread(Call call) {
        return call.positional().stream()
                .flatMap(argument -> items(argument).stream())
                .toList();
    }

    List<Expression> items(Expression expression) {
        Expression plain =
                expression instanceof Unary starred && starred.operator().equals("*") ? starred.operand() : expression;
        return python.resolve(plain) instanceof Items list
                        && list.parts().stream().noneMatch(Expression.Other.class::isInstance)
                ? list.parts()
                : List.of(expression);
    }

    /** The operands of a run of one operator, such as the conditions of {@code a & b & c}. */
    List<Expression> operands(Expression expression, String operator) {
        List<Expression> operands = new ArrayList<>();
        Deque<Expression> waiting = new ArrayDeque<>(List.of(expression));
        while (!waiting.isEmpty()) {
            Expression next = waiting.pop();
            if (operands.size() < MOST_OPERANDS
                    && python.resolve(next) instanceof Binary binary
                    && binary.operator().equals(operator)) {
                waiting.push(binary.right());
                waiting.push(binary.left());
            } else {
                operands.add(next);
            }
        }
        return operands;
    }

    /** Everything inside a column expression, and inside the variables that it is built from. */
    List<Expression> inside(Expression expression) {
        List<Expression> found = new ArrayList<>();
        Set<Expression> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Expression> waiting = new ArrayDeque<>(List.of(expression));
        while (!waiting.isEmpty()) {
            waiting.pop().walk().filter(seen::add).forEach(part -> {
                found.add(part);
                if (part instanceof Name && !frames.isFrame(part)) {
                    waiting.add(python.resolve(part));
                } else if (part instanceof Call call && !frames.isFrame(call)) {
                    python.helperOf(call).ifPresent(helper -> waiting.addAll(helper.results()));
                }
            });
        }
        return found;
    }

    /** The bare name in {@code "x"}, {@code col("t.x")}, {@code df.x} or {@code df["x"]}. */
    Optional<String> columnName(Expression expression) {
        Expression value = python.resolve(expression);
        if (value instanceof Attribute attribute) {
            return next(attribute.owner()).isPresent() ? Optional.empty() : Optional.of(attribute.name());
        }
        Expression name = value instanceof Subscript subscript
                ? subscript.index()
                : function(value, "col", "column")
                        .flatMap(call -> call.argument(0, "col"))
                        .orElse(value);
        return python.string(name)
                .map(text -> text.substring(text.lastIndexOf('.') + 1).replace("`", ""));
    }

    /** Whether it is sure to be a reference to a column, and not a plain value. */
    boolean isColumn(Expression expression) {
        Expression value = python.resolve(expression);
        return function(value, "col", "column").isPresent()
                || (!(value instanceof Call)
                        && !value.parts().isEmpty()
                        && columnName(value)
                                .filter(name ->
                                        !Set.of("columns", "schema", "dtypes").contains(name))
                                .isPresent()
                        && value.parts().get(0) instanceof Name frame
                        && frames.isFrame(frame)
                        && frames.history(frame).stream()
                                .noneMatch(step -> isMethod(step, "first", "head", "collect")));
    }

    /** The value of {@code "x"} or {@code lit("x")}, where a plain string is not a column's name. */
    Optional<String> text(Expression expression) {
        return python.string(unlit(expression));
    }

    Expression unlit(Expression expression) {
        return python.resolve(function(expression, "lit")
                .flatMap(call -> call.argument(0, "col"))
                .orElse(expression));
    }

    Optional<Double> number(Expression expression) {
        return unlit(expression) instanceof Numeral numeral && numeral.digits().matches("\\d[\\d_]*\\.?\\d*")
                ? Optional.of(Double.valueOf(numeral.digits().replace("_", "")))
                : Optional.empty();
    }

    boolean isNone(Expression expression) {
        Expression value = python.resolve(expression);
        return unlit(isMethod(value, "cast") ? receiver((Call) value) : value) instanceof Name name
                && name.id().equals("None");
    }

    /** Whether two expressions say the same, whatever their spacing and variables. */
    boolean same(Expression one, Expression other) {
        return source(python.resolve(one))
                .replaceAll("\\s", "")
                .equals(source(python.resolve(other)).replaceAll("\\s", ""));
    }

    /** Whether the script assigns, defines or imports a name. */
    boolean binds(String name) {
        return python.statements().stream()
                .anyMatch(statement -> statement.target().equals(name)
                        || (introduces(statement)
                                && statement.expressions().stream()
                                        .flatMap(Expression::walk)
                                        .anyMatch(part -> part instanceof Name used
                                                && used.id().equals(name))));
    }

    /** Such as {@code a, b = 0, 1}, which has no single target. */
    private static boolean introduces(Statement statement) {
        return statement.keyword().isEmpty()
                ? statement.target().isEmpty()
                        && statement.expressions().size() > 2
                        && statement.expressions().get(0) instanceof Name
                : Set.of("def", "import", "from").contains(statement.keyword());
    }

    /** The calls of these Spark functions in the arguments of a step. */
    Stream<Call> functionsIn(Call step, String... wanted) {
        return functionsOfSteps
                .computeIfAbsent(
                        step,
                        unknown -> step.arguments().stream()
                                .flatMap(argument -> inside(argument.value()).stream())
                                .filter(Call.class::isInstance)
                                .map(Call.class::cast)
                                .toList())
                .stream()
                .filter(call -> Arrays.asList(wanted).contains(functionName(call)));
    }

    /** From a method's name to its closing parenthesis. */
    static Span step(Call method) {
        return method.nameSpan().through(method.span());
    }
}
