package dev.pipewright.integrations.sql.syntax;

import dev.pipewright.integrations.sql.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A part of an SQL text. Two nodes are equal only if they are the same; {@link #readsLike} compares what they say. */
public final class Node {
    /** Each says what its nodes have for a name, a label and children. */
    public enum Kind {
        /** Statements, or a lone item or clause. */
        SCRIPT,
        /** Definitions, then the query that uses them. */
        WITH,
        /** A CTE, view or table that is created; named, and holds its query. */
        DEFINITION,
        /** Clauses. Named {@code select}, or {@code merge} for the tables of a MERGE. */
        SELECT,
        /** Named like {@code union all}; two queries. */
        SET_OPERATION,
        /** Named like {@code group by}; the label of {@code select} is {@code distinct} or {@code distinct on}. */
        CLAUSE,
        /** Named as its column is, if that is known; the label is its alias. One value. */
        ITEM,
        /** Named by the table's own name; the label is its alias, and the head all before that. Holds its query or call, if any. */
        TABLE,
        /** Named {@code inner}, {@code left}, {@code right}, {@code full}, {@code cross}, a comma, or else as written. A table, then a clause. */
        JOIN,
        /** Named {@code asc} or {@code desc}; the label is {@code first} or {@code last} where it places nulls. One value. */
        SORT_KEY,
        /** The label is its qualifier. */
        COLUMN,
        /** The label is its qualifier. */
        STAR,
        /** The label is its value. */
        STRING,
        NUMBER,
        /** Named {@code null}, {@code true} or {@code false}, or by the type of a literal such as {@code date '2020-01-31'}. */
        CONSTANT,
        /** What is only known at run time: a parameter, a Jinja tag or a hole in a Python string. */
        PARAMETER,
        /** Arguments, then clauses. The label is {@code distinct}, or {@code words} if keywords stand among the arguments. */
        CALL,
        /** What it is called on, then arguments. */
        METHOD,
        /** Named {@code cast}, {@code try_cast} or {@code ::}; the label and the head are the type. One value. */
        CAST,
        /** Perhaps a value, then branches. */
        CASE,
        /** Named {@code when}, with a test and a result, or {@code else}, with a result. */
        BRANCH,
        /** Named by its operator, such as {@code ||}, {@code not in}, {@code is null} or {@code (+)}; one to three operands. */
        OPERATION,
        /** Values, or one query. */
        PARENTHESES,
        /** What is missing or was not understood. */
        OTHER
    }

    private final Kind kind;
    private final String name;
    private final String label;
    private final Span head;
    private final Span span;
    private final List<Node> children;
    private final String source;
    private @Nullable Node parent;

    Node(Kind kind, String name, String label, Span head, Span span, List<Node> children, String source) {
        this.kind = kind;
        this.name = name.toLowerCase(Locale.ROOT);
        this.label = label;
        this.head = head;
        this.span = span;
        this.children = List.copyOf(children);
        this.source = source;
    }

    /** Called once, on the root of a finished tree. */
    Node linked() {
        all().forEach(node -> node.children.forEach(child -> child.parent = node));
        return this;
    }

    public Kind kind() {
        return kind;
    }

    /** In lower case. */
    public String name() {
        return name;
    }

    public String label() {
        return label;
    }

    /** Where its name, operator or keywords stand. */
    public Span head() {
        return head;
    }

    public Span span() {
        return span;
    }

    public String text() {
        return span.in(source);
    }

    public String headText() {
        return head.in(source);
    }

    public List<Node> children() {
        return children;
    }

    /** With no names, any name will do. */
    public boolean is(Kind wanted, String... names) {
        return kind == wanted && (names.length == 0 || Arrays.asList(names).contains(name));
    }

    public boolean isQuery() {
        return kind == Kind.SELECT || kind == Kind.WITH || kind == Kind.SET_OPERATION;
    }

    /** Where there is none, an empty node of the kind {@code OTHER}, as for {@link #parent} and {@link #clause}. */
    public Node child(int index) {
        return index >= 0 && index < children.size() ? children.get(index) : missing();
    }

    public Node parent() {
        return parent == null ? missing() : parent;
    }

    public Node clause(String keywords) {
        return children.stream()
                .filter(child -> child.is(Kind.CLAUSE, keywords))
                .findFirst()
                .orElseGet(this::missing);
    }

    public boolean exists() {
        return span.start() < span.end();
    }

    /** The children that are not clauses. */
    public List<Node> arguments() {
        return children.stream().filter(child -> child.kind != Kind.CLAUSE).toList();
    }

    /** Without the parentheses around it. */
    public Node bare() {
        Node bare = this;
        while (bare.kind == Kind.PARENTHESES && bare.children.size() == 1) {
            bare = bare.children.get(0);
        }
        return bare;
    }

    /** With the parentheses around it. */
    public Node enclosed() {
        Node enclosed = this;
        while (enclosed.parent().kind == Kind.PARENTHESES
                && enclosed.parent().children.size() == 1) {
            enclosed = enclosed.parent();
        }
        return enclosed;
    }

    /** Itself and all below it, in the order of the text. */
    public Stream<Node> all() {
        return below(node -> true);
    }

    /** The same, without entering subqueries. */
    public Stream<Node> own() {
        return below(node -> node == this || !node.isQuery());
    }

    /** Its parent first. */
    public Stream<Node> ancestors() {
        return Stream.iterate(parent(), Node::exists, Node::parent);
    }

    public Optional<Node> within(Kind wanted, String... names) {
        return ancestors().filter(node -> node.is(wanted, names)).findFirst();
    }

    /** The operands of a chain of one operator, such as the conditions that {@code and} joins; else itself. */
    public List<Node> chain(String operator) {
        return below(node -> node.bare().is(Kind.OPERATION, operator))
                .filter(node -> node.exists() && !node.bare().is(Kind.OPERATION, operator))
                .toList();
    }

    /** Whether the other is the same but for space, the case of names, and qualifiers that one of them leaves out. */
    public boolean readsLike(Node other) {
        if (!says(other)) {
            return false;
        }
        List<Node> mine = all().toList();
        List<Node> others = other.all().toList();
        return mine.size() == others.size()
                && IntStream.range(0, mine.size()).allMatch(at -> mine.get(at).says(others.get(at)));
    }

    private boolean says(Node other) {
        boolean sameLabel = kind == Kind.COLUMN
                ? label.isEmpty() || other.label.isEmpty() || label.equalsIgnoreCase(other.label)
                : label.equals(other.label);
        return kind == other.kind && name.equals(other.name) && sameLabel && children.size() == other.children.size();
    }

    private Stream<Node> below(Predicate<Node> enter) {
        List<Node> found = new ArrayList<>();
        Deque<Node> waiting = new ArrayDeque<>(List.of(this));
        while (!waiting.isEmpty()) {
            Node node = waiting.pop();
            found.add(node);
            for (int at = enter.test(node) ? node.children.size() - 1 : -1; at >= 0; at--) {
                waiting.push(node.children.get(at));
            }
        }
        return found.stream();
    }

    private Node missing() {
        Span end = new Span(span.end(), span.end());
        return new Node(Kind.OTHER, "", "", end, end, List.of(), source);
    }

    @Override
    public String toString() {
        return text();
    }
}
