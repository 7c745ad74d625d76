package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.DEFINITION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.ITEM;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.JOIN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SET_OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STAR;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.TABLE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.WITH;

import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which table a column comes from and which columns a table has, as far as the script and its inputs tell. */
final class Scope {
    record Field(String name, Type type) {}

    private final Script script;
    private final Typing typing;
    private final Map<Node, Node> definitions = new HashMap<>();
    private final Map<String, Node> views = new HashMap<>();
    private final Map<Node, List<Field>> fields = new HashMap<>();

    Scope(Script script) {
        this.script = script;
        this.typing = new Typing(script.engine(), this::typeOfColumn);
    }

    /** In the order in which the script runs them, so that a name never leads back to its own definition. */
    void add(Node root, Optional<String> view) {
        for (Node statement : root.children()) {
            statement
                    .all()
                    .filter(node -> node.is(TABLE))
                    .forEach(table -> define(table).ifPresent(query -> definitions.put(table, query)));
            if (statement.is(DEFINITION) && statement.child(0).exists()) {
                views.put(statement.name(), statement.child(0));
            }
        }
        view.ifPresent(name -> views.put(name.toLowerCase(Locale.ROOT), root.child(0)));
    }

    private Optional<Node> define(Node table) {
        if (table.child(0).bare().isQuery()) {
            return Optional.of(table.child(0));
        }
        return table.ancestors()
                .filter(node -> node.is(WITH))
                .flatMap(with -> with.children().stream())
                .filter(cte -> cte.is(DEFINITION, table.name())
                        && cte.span().end() <= table.span().start()
                        && !table.headText().startsWith("{{"))
                .findFirst()
                .map(cte -> cte.child(0))
                .or(() -> Optional.ofNullable(views.get(table.name())));
    }

    /** The query behind a subquery, CTE or view, without its own CTEs. */
    Optional<Node> definition(Node table) {
        return Optional.ofNullable(definitions.get(table)).map(Scope::body);
    }

    static Node body(Node query) {
        Node bare = query.bare();
        return bare.is(WITH) ? body(bare.child(bare.children().size() - 1)) : bare;
    }

    /** The selects of a union; else the one select. */
    static List<Node> branches(Node query) {
        Deque<Node> branches = new ArrayDeque<>();
        Node rest = body(query);
        for (; rest.is(SET_OPERATION); rest = body(rest.child(0))) {
            branches.addFirst(body(rest.child(1)));
        }
        branches.addFirst(rest);
        return List.copyOf(branches);
    }

    static List<Node> tables(Node select) {
        return select.clause("from").children().stream()
                .map(part -> part.is(JOIN) ? part.child(0) : part)
                .toList();
    }

    /** What its columns are qualified with; empty for a subquery without an alias. */
    static String qualifier(Node table) {
        String written = table.headText();
        return !table.label().isEmpty() || table.name().isEmpty()
                ? table.label()
                : written.startsWith("{{") ? table.name() : written.substring(written.lastIndexOf('.') + 1);
    }

    /** Empty if they are not known. */
    List<Field> fields(Node table) {
        List<Field> known = fields.get(table);
        if (known == null) {
            // A lateral subquery's columns may ask for those of the tables beside it, itself included.
            fields.put(table, List.of());
            known = definition(table)
                    .map(query -> fieldsOf(branches(query).get(0)))
                    .orElseGet(() -> script.inputs().getOrDefault(table.name(), List.of()).stream()
                            .map(column -> new Field(column.name(), Type.named(column.type())))
                            .toList());
            fields.put(table, known);
        }
        return known;
    }

    List<Field> fieldsOf(Node select) {
        if (!select.clause("select").exists()) {
            return tables(select).stream()
                    .flatMap(table -> fields(table).stream())
                    .toList();
        }
        return select.clause("select").children().stream()
                .flatMap(item -> item.child(0).is(STAR)
                        ? expand(item.child(0)).stream()
                        : Stream.of(new Field(unquoted(item.headText()), typeOf(item.child(0))))
                                .filter(field -> !item.name().isEmpty()))
                .toList();
    }

    List<Field> expand(Node star) {
        String excluded =
                star.text().replaceFirst("(?is)^.*?\\b(exclude|except)\\b(\\s*\\([^)]*\\)|\\s+\\S+).*|^.*", "$2");
        return tablesOf(star).stream()
                .flatMap(table -> fields(table).stream())
                .filter(field -> !Naming.mentions(excluded, field.name()))
                .toList();
    }

    List<Node> tablesOf(Node star) {
        return star.within(SELECT).map(Scope::tables).orElse(List.of()).stream()
                .filter(table -> star.label().isEmpty() || isCalled(table, star.label()))
                .toList();
    }

    Optional<Node> tableOf(Node column) {
        List<Node> visible = column.ancestors()
                .filter(node -> node.is(SELECT))
                .flatMap(select -> tables(select).stream())
                .filter(table -> !table.span().contains(column.span()))
                .toList();
        if (!column.label().isEmpty()) {
            return visible.stream()
                    .filter(table -> isCalled(table, column.label()))
                    .findFirst();
        }
        List<Node> unknown =
                visible.stream().filter(table -> fields(table).isEmpty()).toList();
        return visible.stream()
                .filter(table -> field(table, column.name()).isPresent())
                .findFirst()
                .or(() -> unknown.size() == 1 ? Optional.of(unknown.get(0)) : Optional.empty());
    }

    /** Those whose columns it reads, apart from the tables of its own subqueries. */
    Set<Node> tablesIn(Node value) {
        return value.all()
                .filter(node -> node.is(COLUMN))
                .flatMap(column -> tableOf(column).stream())
                .filter(table -> !value.span().contains(table.span()))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    Optional<Field> field(Node table, String name) {
        return fields(table).stream()
                .filter(field -> field.name().equalsIgnoreCase(name))
                .findFirst();
    }

    /** The item of a subquery, CTE or view that gives a column. */
    Optional<Node> itemBehind(Node column) {
        return tableOf(column)
                .flatMap(this::definition)
                .flatMap(query -> query.clause("select").children().stream()
                        .filter(item -> item.is(ITEM, column.name()))
                        .findFirst());
    }

    Type typeOf(Node value) {
        return typing.of(value);
    }

    /** Where its table is not known, as after DataFrame steps, any column of that name will do. */
    private Type typeOfColumn(Node column) {
        return tableOf(column)
                .flatMap(table -> field(table, column.name()))
                .map(Field::type)
                .or(() -> Stream.concat(
                                script.inputs().values().stream().flatMap(List::stream),
                                script.expectedColumns().stream())
                        .filter(known -> known.name().equalsIgnoreCase(column.name()))
                        .findFirst()
                        .map(known -> Type.named(known.type())))
                .orElse(Type.UNKNOWN);
    }

    private static boolean isCalled(Node table, String name) {
        return unquoted(qualifier(table)).equalsIgnoreCase(name);
    }

    private static String unquoted(String name) {
        return name.replaceAll("^[\"`]|[\"`]$", "");
    }
}
