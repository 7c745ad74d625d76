package dev.pipewright.integrations.sql.syntax;

import dev.pipewright.integrations.sql.Jinja;
import dev.pipewright.integrations.sql.Reference;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Reads statements and queries down to their values. */
final class QueryParser {
    private static final List<String> SET_OPERATORS = List.of(
            "union all by name",
            "union by name",
            "union all",
            "union distinct",
            "union",
            "except all",
            "except",
            "intersect all",
            "intersect",
            "minus");
    private static final Set<String> JOIN_WORDS =
            Set.of("inner", "left", "right", "full", "outer", "cross", "natural", "semi", "anti", "asof", "positional");
    private static final Set<String> CLAUSE_WORDS = Set.of(
            "select",
            "from",
            "where",
            "group",
            "having",
            "qualify",
            "window",
            "order",
            "limit",
            "fetch",
            "union",
            "except",
            "intersect",
            "minus",
            "when");
    private static final Set<String> OTHER_KEYWORDS = Set.of(
            "join",
            "on",
            "using",
            "lateral",
            "with",
            "offset",
            "connect",
            "cluster",
            "distribute",
            "sort",
            "pivot",
            "unpivot",
            "tablesample",
            "set",
            "into");

    /** A notebook's cells need no semicolon between them, so a new statement ends one too. */
    private static final Set<String> AFTER_A_SELECT =
            Set.of("union", "except", "intersect", "minus", "with", "create", "insert", "merge", "update", "delete");

    private final Cursor in;
    private final ExpressionParser values;

    QueryParser(Cursor in) {
        this.in = in;
        this.values = new ExpressionParser(in, this);
    }

    List<Node> statements() {
        List<Node> statements = new ArrayList<>();
        while (!in.isDone()) {
            int start = in.position();
            if (in.sees("select") || in.sees("with") || in.sees("( select") || (in.sees("from") && start == 0)) {
                statements.add(query());
            } else if (in.take("merge into")) {
                statements.add(merge(start));
            } else if (in.take("view") || in.take("table")) {
                statements.add(created(start));
            } else if (in.sees("where") || in.sees("set")) {
                statements.add(clause(in.sees("set") ? "set" : "where", values::list));
            }
            if (in.position() == start) {
                in.next();
            }
        }
        return statements;
    }

    boolean seesQuery() {
        return in.sees("select") || in.sees("with") || in.sees("from");
    }

    Node query() {
        return in.nested(() -> {
            int start = in.position();
            if (!in.take("with")) {
                return combined();
            }
            in.take("recursive");
            List<Node> children = new ArrayList<>();
            do {
                children.add(definition());
            } while (in.take(",") && !in.sees("select"));
            children.add(combined());
            return in.node(Kind.WITH, start, children);
        });
    }

    Node item() {
        int start = in.position();
        Node value = values.value();
        Optional<Token> alias = value.exists() ? alias() : Optional.empty();
        String name = alias.map(Token::value)
                .orElse(value.bare().is(Kind.COLUMN) ? value.bare().name() : "");
        return in.node(
                Kind.ITEM,
                name,
                alias.map(Token::text).orElse(""),
                alias.map(Token::span).orElse(value.bare().head()),
                start,
                List.of(value));
    }

    Node condition() {
        int start = in.position();
        return in.node(Kind.CLAUSE, "where", "", in.since(start), start, List.of(values.value()));
    }

    Node order() {
        return clause("order by", () -> list(this::sortKey));
    }

    /** After {@code over}, or a window's name and {@code as}. The label is its frame. */
    Node window(int start) {
        Span head = in.since(start);
        if (!in.take("(")) {
            return in.node(Kind.CLAUSE, "over", in.seesEnd() ? "" : in.next().text(), head, start, List.of());
        }
        List<Node> clauses = new ArrayList<>(List.of(clause("partition by", values::list), order()));
        clauses.removeIf(clause -> !clause.exists());
        int frame = in.position();
        while (!in.seesEnd()) {
            in.skip();
        }
        String label = in.textSince(frame);
        in.take(")");
        return in.node(Kind.CLAUSE, "over", label, head, start, clauses);
    }

    private Node definition() {
        int start = in.position();
        Token name = in.seesEnd() ? in.peek() : in.next();
        if (in.sees("(")) {
            in.skip();
        }
        in.takeOneOf(List.of("as not materialized", "as materialized", "as"));
        List<Node> query = List.of();
        if (in.take("(")) {
            query = List.of(query());
            in.close();
        }
        return in.node(Kind.DEFINITION, name.value(), "", name.span(), start, query);
    }

    private Node created(int start) {
        in.take("if not exists");
        Token name = dottedName();
        while (!in.seesEnd() && !seesQuery() && !in.sees("as")) {
            in.skip();
        }
        return in.node(
                Kind.DEFINITION, name.value(), "", name.span(), start, in.take("as") ? List.of(query()) : List.of());
    }

    private Node merge(int start) {
        int from = in.position();
        Node target = table();
        int using = in.position();
        in.take("using");
        Node source = joined("merge", in.since(using), using);
        List<Node> clauses = new ArrayList<>(
                List.of(in.node(Kind.CLAUSE, "from", "", target.span(), from, List.of(target, source))));
        while (in.sees("when")) {
            clauses.add(mergeAction());
        }
        return in.node(Kind.SELECT, "merge", "", target.span(), start, clauses);
    }

    /** Named by its action, and labelled {@code guarded} if its first child is a further condition. */
    private Node mergeAction() {
        int start = in.position();
        in.takeOneOf(List.of(
                "when not matched by source",
                "when not matched by target",
                "when not matched",
                "when matched",
                "when"));
        Span head = in.since(start);
        boolean guarded = in.take("and");
        List<Node> children = new ArrayList<>(guarded ? List.of(values.value()) : List.of());
        in.take("then");
        String action = in.takeOneOf(List.of("update", "insert", "delete"));
        while (!in.seesEnd() && !in.sees("when")) {
            if (in.take("set")) {
                children.addAll(values.list());
            } else if (in.take("values")) {
                children.add(values.value());
            } else {
                in.skip();
            }
        }
        return in.node(Kind.CLAUSE, action, guarded ? "guarded" : "", head, start, children);
    }

    private Node combined() {
        int start = in.position();
        Node query = select();
        while (true) {
            int operatorAt = in.position();
            String operator = in.takeOneOf(SET_OPERATORS);
            if (operator.isEmpty()) {
                return query;
            }
            Span head = in.since(operatorAt);
            query = in.node(Kind.SET_OPERATION, operator, "", head, start, List.of(query, select()));
        }
    }

    private Node select() {
        int start = in.position();
        if (in.take("(")) {
            Node query = query();
            in.close();
            return in.node(Kind.PARENTHESES, start, List.of(query));
        }
        List<Node> clauses = new ArrayList<>();
        while (!in.seesEnd()
                && !in.seesOneOf(AFTER_A_SELECT)
                && !(in.sees("select") && clauses.stream().anyMatch(clause -> clause.is(Kind.CLAUSE, "select")))) {
            Node clause = selectClause();
            if (!clause.exists()) {
                in.skip();
            } else if (clauses.stream().noneMatch(earlier -> earlier.name().equals(clause.name()))) {
                clauses.add(clause);
            }
        }
        return in.node(Kind.SELECT, "select", "", in.since(start), start, clauses);
    }

    private Node selectClause() {
        return switch (in.peek().text().toLowerCase(Locale.ROOT)) {
            case "select" -> items();
            case "from" -> clause("from", this::tables);
            case "where" -> clause("where", values::list);
            case "group" -> clause("group by", values::list);
            case "having" -> clause("having", values::list);
            case "qualify" -> clause("qualify", values::list);
            case "window" -> clause("window", () -> list(this::namedWindow));
            case "limit" -> clause("limit", values::list);
            case "fetch" -> clause("fetch", List::of);
            default -> order();
        };
    }

    private Node items() {
        int start = in.position();
        in.next();
        String label = in.takeOneOf(List.of("distinct on", "distinct"));
        if (label.equals("distinct on")) {
            in.skip();
        }
        in.take("all");
        return in.node(Kind.CLAUSE, "select", label, in.since(start), start, list(this::item));
    }

    private Node namedWindow() {
        int start = in.position();
        if (in.peek(1).is("as") && in.peek().isName()) {
            in.next();
            in.next();
            return window(start);
        }
        return in.node(Kind.OTHER, start, List.of());
    }

    private Node sortKey() {
        int start = in.position();
        Node value = values.value();
        int directionAt = in.position();
        String direction = in.takeOneOf(List.of("asc", "desc"));
        String nulls = in.takeOneOf(List.of("nulls first", "nulls last")).replace("nulls ", "");
        return in.node(
                Kind.SORT_KEY,
                direction.isEmpty() ? "asc" : direction,
                nulls,
                in.since(directionAt),
                start,
                List.of(value));
    }

    private List<Node> tables() {
        List<Node> tables = new ArrayList<>(List.of(table()));
        while (true) {
            int start = in.position();
            List<String> words = new ArrayList<>();
            while (in.seesOneOf(JOIN_WORDS)) {
                words.add(in.next().text().toLowerCase(Locale.ROOT));
            }
            words.remove("outer");
            String type =
                    in.take(",") ? "," : !in.take("join") ? "" : words.isEmpty() ? "inner" : String.join(" ", words);
            if (type.isEmpty()) {
                return tables;
            }
            tables.add(joined(type, in.since(start), start));
        }
    }

    private Node joined(String type, Span head, int start) {
        Node table = table();
        Node condition = in.sees("on")
                ? clause("on", () -> List.of(values.value()))
                : clause("using", () -> values.value().children());
        return in.node(
                Kind.JOIN, type, "", head, start, condition.exists() ? List.of(table, condition) : List.of(table));
    }

    private Node table() {
        int start = in.position();
        in.take("lateral");
        String name = "";
        List<Node> children = List.of();
        if (in.sees("(") || in.peek(1).is("(")) {
            children = List.of(values.value());
        } else if (!seesKeyword()) {
            Token last = dottedName();
            List<Reference> references = Jinja.references(last.text());
            name = references.isEmpty() ? last.value() : references.get(0).name();
        }
        Span head = in.since(start);
        Optional<Token> alias = alias();
        if (alias.isPresent() && in.sees("(")) {
            in.skip();
        }
        return in.node(Kind.TABLE, name, alias.map(Token::text).orElse(""), head, start, children);
    }

    /** Its last part. */
    private Token dottedName() {
        Token name = in.seesEnd() ? in.peek() : in.next();
        while (in.sees(".") && in.peek(1).isName()) {
            in.next();
            name = in.next();
        }
        return name;
    }

    private Optional<Token> alias() {
        boolean named = in.take("as") ? !in.seesEnd() : in.peek().isName() && !seesKeyword();
        return named ? Optional.of(in.next()) : Optional.empty();
    }

    private boolean seesKeyword() {
        return in.seesOneOf(CLAUSE_WORDS)
                || in.seesOneOf(JOIN_WORDS)
                || in.seesOneOf(OTHER_KEYWORDS)
                || in.seesOneOf(AFTER_A_SELECT);
    }

    /** Empty unless its keywords come next. */
    private Node clause(String keywords, Supplier<List<Node>> children) {
        int start = in.position();
        return in.take(keywords)
                ? in.node(Kind.CLAUSE, keywords, "", in.since(start), start, children.get())
                : in.node(Kind.OTHER, start, List.of());
    }

    private List<Node> list(Supplier<Node> element) {
        List<Node> elements = new ArrayList<>();
        do {
            elements.add(element.get());
        } while (in.take(","));
        elements.removeIf(each -> !each.exists());
        return elements;
    }
}
