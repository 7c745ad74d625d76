package dev.pipewright.integrations.python;

import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Literal;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of SQL in a Python script that Spark itself reads. What goes to another database through JDBC keeps that
 * database's dialect, and is never one.
 *
 * @param call the one that receives it; null for a notebook's cell
 */
public record SparkSql(
        Kind kind, StringValue string, @Nullable Call call) {
    public enum Kind {
        /** One statement, or in a notebook's cell several. */
        STATEMENT,
        /** A value, perhaps with an alias. */
        EXPRESSION,
        CONDITION
    }

    private static final int MOST_PIECES = 200;
    private static final Pattern MAGIC = Pattern.compile("#\\s*MAGIC ?(\\s*%(\\w+) ?)?");
    static final Set<String> KEEP_THE_TEXT = Set.of("format", "strip", "lstrip", "rstrip", "replace");

    public String sql() {
        return string.value();
    }

    /** Where it stands in the script. */
    public Span span() {
        return string.inScript(new Span(0, sql().length()));
    }

    /** In the order of the text, and each once however often it is used. */
    public static List<SparkSql> in(Python python) {
        List<SparkSql> found = new ArrayList<>(cells(python));
        SparkNames names = new SparkNames(python);
        for (Call call : python.calls()) {
            Kind kind = switch (names.functionOf(call).orElse(call.name())) {
                case "sql" -> Kind.STATEMENT;
                case "expr", "selectExpr" -> Kind.EXPRESSION;
                case "filter", "where" -> call.receiver() == null ? null : Kind.CONDITION;
                default -> null;
            };
            if (kind == null) {
                continue;
            }
            for (Expression argument : arguments(python, call)) {
                List<Expression> pieces = new ArrayList<>();
                collect(python, argument, pieces, 0);
                if (pieces.stream().anyMatch(Literal.class::isInstance)) {
                    found.add(new SparkSql(kind, joined(python, pieces), call));
                }
            }
        }
        Map<Integer, SparkSql> byPlace = new TreeMap<>();
        found.stream()
                .filter(each -> !each.sql().isBlank())
                .forEach(each -> byPlace.putIfAbsent(each.span().start(), each));
        return List.copyOf(byPlace.values());
    }

    private static List<Expression> arguments(Python python, Call call) {
        Stream<Expression> given = call.name().equals("selectExpr")
                ? call.positional().stream()
                : call.argument(0, "sqlQuery", "str", "condition").stream();
        return given.flatMap(argument -> Origins.of(python, argument).stream()).toList();
    }

    private static void collect(Python python, Expression written, List<Expression> pieces, int depth) {
        Expression value = written.bare();
        Statement assignment =
                value instanceof Name name ? python.assignmentOf(name).orElse(null) : null;
        if (depth > MOST_PIECES || pieces.size() > MOST_PIECES) {
            pieces.add(written);
        } else if (assignment != null && assignment.value() != null) {
            int start = assignment.span().start();
            Span target = new Span(start, start + assignment.target().length());
            if (python.text()
                    .substring(target.end(), assignment.span().end())
                    .stripLeading()
                    .startsWith("+=")) {
                collect(python, new Name(assignment.target(), target), pieces, depth + 1);
            }
            int before = pieces.size();
            collect(python, assignment.value(), pieces, depth + 1);
            if (pieces.size() == before + 1 && !(pieces.get(before) instanceof Literal)) {
                pieces.set(before, written);
            }
        } else if (value instanceof Binary sum
                && (sum.operator().equals("+") || sum.operator().equals("%"))) {
            collect(python, sum.left(), pieces, depth + 1);
            if (sum.operator().equals("+")) {
                collect(python, sum.right(), pieces, depth + 1);
            }
        } else if (value instanceof Call call && call.receiver() != null && KEEP_THE_TEXT.contains(call.name())) {
            collect(python, call.receiver(), pieces, depth + 1);
        } else if (value instanceof Call call
                && call.name().equals("dedent")
                && call.positional().size() == 1) {
            collect(python, call.positional().get(0), pieces, depth + 1);
        } else {
            pieces.add(value);
        }
    }

    private static StringValue joined(Python python, List<Expression> pieces) {
        StringValue.Builder string = new StringValue.Builder(python.text());
        for (Expression piece : pieces) {
            if (piece instanceof Literal literal) {
                string.append(literal.string());
            } else {
                string.hole(piece.span());
            }
        }
        return string.build();
    }

    private static List<SparkSql> cells(Python python) {
        List<StringValue.Builder> cells = new ArrayList<>();
        StringValue.Builder open = null;
        for (PythonToken token : python.tokens()) {
            Matcher magic = MAGIC.matcher(token.text());
            if (token.kind() == PythonToken.Kind.COMMENT && magic.lookingAt()) {
                if (open == null && "sql".equalsIgnoreCase(magic.group(2))) {
                    open = new StringValue.Builder(python.text());
                    cells.add(open);
                }
                if (open != null) {
                    open.line(new Span(
                            token.span().start() + magic.end(), token.span().end()));
                }
            } else if (token.kind() != PythonToken.Kind.END) {
                open = null;
            }
        }
        return cells.stream()
                .map(cell -> new SparkSql(Kind.STATEMENT, cell.build(), null))
                .toList();
    }
}
