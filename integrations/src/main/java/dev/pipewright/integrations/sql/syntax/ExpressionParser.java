package dev.pipewright.integrations.sql.syntax;

import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Reads a value. Where there is none it reads nothing, and gives an empty node. */
final class ExpressionParser {
    private static final Set<String> NO_VALUE = Set.of(
            "from",
            "where",
            "group",
            "having",
            "qualify",
            "order",
            "limit",
            "union",
            "except",
            "intersect",
            "join",
            "on",
            "then",
            "else",
            "end",
            "and",
            "or",
            "as",
            "select");
    private static final Set<String> LITERAL_TYPES = Set.of("date", "timestamp", "timestamptz", "time", "r");
    private static final Set<String> FUNCTION_MODULES = Set.of("f", "sf", "func", "functions", "pg_catalog");
    private static final Set<String> UNITS = Set.of(
            "year", "years", "month", "months", "week", "weeks", "day", "days", "hour", "hours", "minute", "minutes",
            "second", "seconds");

    private final Cursor in;
    private final QueryParser queries;

    ExpressionParser(Cursor in, QueryParser queries) {
        this.in = in;
        this.queries = queries;
    }

    Node value() {
        return value(Precedence.LAMBDA);
    }

    private Node value(Precedence loosest) {
        return in.nested(() -> {
            int start = in.position();
            Node value = prefixed();
            for (Node longer = value; longer.exists(); longer = operation(value, start, loosest)) {
                value = longer;
            }
            return value;
        });
    }

    private Node operation(Node left, int start, Precedence loosest) {
        int operatorAt = in.position();
        for (Precedence level : Precedence.values()) {
            String operator = level.compareTo(loosest) < 0 ? "" : in.takeOneOf(level.operators);
            if (!operator.isEmpty()) {
                Span head = in.since(operatorAt);
                List<Node> operands = new ArrayList<>(List.of(left));
                if (!operator.startsWith("is ") || operator.endsWith("from")) {
                    operands.add(value(level.tighter()));
                }
                if (operator.endsWith("between") && in.take("and")) {
                    operands.add(value(level.tighter()));
                }
                return in.node(Kind.OPERATION, operator, "", head, start, operands);
            }
        }
        return nothing();
    }

    private Node prefixed() {
        int start = in.position();
        String operator = in.takeOneOf(List.of("not", "-", "+", "~", "!"));
        if (!operator.isEmpty()) {
            Span head = in.since(start);
            Node operand = value(operator.equals("not") ? Precedence.NOT : Precedence.SIGN);
            return in.node(Kind.OPERATION, operator, "", head, start, List.of(operand));
        }
        Node value = primary();
        for (Node longer = value; longer.exists(); longer = suffixed(value, start)) {
            value = longer;
        }
        return value;
    }

    private Node suffixed(Node value, int start) {
        int suffix = in.position();
        if (in.take("::")) {
            return cast("::", value, start, false);
        }
        if (in.take("( + )")) {
            return in.node(Kind.OPERATION, "(+)", "", in.since(suffix), start, List.of(value));
        }
        if (in.sees("[")) {
            in.skip();
            return in.node(Kind.OTHER, in.textSince(suffix), "", in.since(suffix), start, List.of(value));
        }
        if (in.sees(".") && in.peek(1).isName()) {
            in.next();
            Token name = in.next();
            return in.sees("(")
                    ? call(Kind.METHOD, name.value(), name.span(), start, List.of(value))
                    : in.node(Kind.OTHER, name.value(), "", name.span(), start, List.of(value));
        }
        return nothing();
    }

    private Node primary() {
        int start = in.position();
        Token first = in.peek();
        if (first.kind() == Token.Kind.STRING) {
            return leaf(Kind.STRING, "", in.next().value(), start);
        }
        if (first.kind() == Token.Kind.NUMBER) {
            return leaf(Kind.NUMBER, in.next().text(), "", start);
        }
        if (in.take("(")) {
            List<Node> inside = queries.seesQuery() ? List.of(queries.query()) : list();
            in.close();
            return in.node(Kind.PARENTHESES, start, inside);
        }
        if (in.sees("[") || in.sees("{")) {
            in.skip();
            return leaf(Kind.CONSTANT, "list", in.textSince(start), start);
        }
        if (in.take("*")) {
            return star("", start);
        }
        // PowerCenter calls an unconnected lookup as :LKP.name(…).
        if (in.take(": lkp .")) {
            String lookup = in.next().value();
            return call(Kind.CALL, ":lkp." + lookup, in.since(start), start, List.of());
        }
        if (in.sees(":") && in.peek(1).isName()) {
            in.next();
            return leaf(Kind.PARAMETER, in.next().text(), "", start);
        }
        boolean startsBranch = first.is("when") && !in.peek(1).is("(");
        return first.isName() && !in.seesOneOf(NO_VALUE) && !startsBranch ? worded(start) : nothing();
    }

    private Node worded(int start) {
        if (in.take("case")) {
            return branches(start);
        }
        if (in.sees("cast (") || in.sees("try_cast (")) {
            String name = in.next().text();
            in.next();
            Node value = value();
            in.take("as");
            return cast(name, value, start, true);
        }
        if (in.seesOneOf(Set.of("null", "true", "false"))) {
            return leaf(Kind.CONSTANT, in.next().text(), "", start);
        }
        if (in.seesOneOf(LITERAL_TYPES) && in.peek(1).kind() == Token.Kind.STRING) {
            return leaf(Kind.CONSTANT, in.next().text(), in.next().value(), start);
        }
        if (in.sees("interval")
                && (in.peek(1).kind() != Token.Kind.SYMBOL
                        || in.peek(1).is("(")
                        || in.peek(1).is("-"))) {
            in.next();
            Node amount = in.nested(this::prefixed);
            String unit = in.seesOneOf(UNITS) ? in.next().text() : "";
            return in.node(Kind.CONSTANT, "interval", unit, in.since(start), start, List.of(amount));
        }
        return named(start);
    }

    private Node named(int start) {
        Token name = in.next();
        String qualifier = "";
        while (in.sees(".")
                && in.peek(1).isName()
                && (!in.peek(2).is("(")
                        || in.peek(3).is("+")
                        || FUNCTION_MODULES.contains(name.text().toLowerCase(Locale.ROOT)))) {
            in.next();
            qualifier = name.value();
            name = in.next();
        }
        if (in.take(". *")) {
            return star(name.value(), start);
        }
        if (in.sees("(") && !in.sees("( + )")) {
            return call(Kind.CALL, name.value(), name.span(), start, List.of());
        }
        boolean filledIn = name.text().startsWith("{") || name.text().startsWith("$");
        return in.node(filledIn ? Kind.PARAMETER : Kind.COLUMN, name.value(), qualifier, name.span(), start, List.of());
    }

    private Node star(String qualifier, int start) {
        Span head = in.since(start);
        while (in.sees("exclude")
                || in.sees("replace (")
                || in.sees("rename (")
                || (in.sees("except (") && !in.peek(2).is("select"))) {
            in.next();
            in.skip();
        }
        return in.node(Kind.STAR, "*", qualifier, head, start, List.of());
    }

    private Node cast(String name, Node value, int start, boolean parenthesized) {
        int typeAt = in.position();
        if (parenthesized) {
            while (!in.seesEnd()) {
                in.skip();
            }
        } else if (in.peek().isName()) {
            in.next();
            in.takeOneOf(List.of("precision", "varying", "with time zone", "without time zone"));
            if (in.sees("(") || in.sees("[")) {
                in.skip();
            }
        }
        Span head = in.since(typeAt);
        String type = in.textSince(typeAt).toLowerCase(Locale.ROOT);
        if (parenthesized) {
            in.close();
        }
        return in.node(Kind.CAST, name, type, head, start, List.of(value));
    }

    private Node branches(int start) {
        Span head = in.since(start);
        List<Node> children = new ArrayList<>(in.sees("when") ? List.of() : List.of(value()));
        while (in.sees("when") || in.sees("else")) {
            int branch = in.position();
            Token keyword = in.next();
            List<Node> parts = new ArrayList<>(List.of(value()));
            if (in.take("then")) {
                parts.add(value());
            }
            children.add(in.node(Kind.BRANCH, keyword.text(), "", keyword.span(), branch, parts));
        }
        return in.node(in.take("end") ? Kind.CASE : Kind.OTHER, "case", "", head, start, children);
    }

    private Node call(Kind kind, String name, Span head, int start, List<Node> receiver) {
        List<Node> children = new ArrayList<>(receiver);
        String label = "";
        if (in.take("(")) {
            label = in.take("distinct") ? "distinct" : "";
            while (!in.seesEnd()) {
                Node part = queries.seesQuery() && !in.sees("from")
                        ? queries.query()
                        : in.sees("order by") ? queries.order() : value();
                if (part.exists()) {
                    children.add(part);
                } else {
                    in.skip();
                }
                label = in.take(",") || in.seesEnd() || in.sees("order by") ? label : "words";
            }
            in.take(")");
        }
        children.addAll(trailingClauses());
        return in.node(kind, name, label, head, start, children);
    }

    private List<Node> trailingClauses() {
        List<Node> clauses = new ArrayList<>();
        while (true) {
            int start = in.position();
            if (in.take("within group (")) {
                clauses.add(queries.order());
                in.close();
            } else if (in.take("filter ( where")) {
                Span head = in.since(start);
                Node condition = value();
                in.close();
                clauses.add(in.node(Kind.CLAUSE, "filter", "", head, start, List.of(condition)));
            } else if (in.take("over")) {
                clauses.add(queries.window(start));
            } else if (!in.take("ignore nulls") && !in.take("respect nulls")) {
                return clauses;
            }
        }
    }

    List<Node> list() {
        List<Node> values = new ArrayList<>();
        do {
            values.add(value());
        } while (in.take(","));
        values.removeIf(value -> !value.exists());
        return values;
    }

    private Node leaf(Kind kind, String name, String label, int start) {
        return in.node(kind, name, label, in.since(start), start, List.of());
    }

    private Node nothing() {
        return in.node(Kind.OTHER, in.position(), List.of());
    }
}
