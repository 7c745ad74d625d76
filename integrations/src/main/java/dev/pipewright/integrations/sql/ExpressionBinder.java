package dev.pipewright.integrations.sql;

import static dev.pipewright.integrations.sql.Nodes.is;
import static dev.pipewright.integrations.sql.Nodes.text;
import static dev.pipewright.integrations.sql.Nodes.texts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.integrations.sql.Mention.Role;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Binds the names in an expression, and tells which input columns its value comes from. */
final class ExpressionBinder {
    /** Anywhere else a single arrow reads JSON. */
    private static final Pattern TAKES_LAMBDA = Pattern.compile("(list|array)_.*|apply|filter|reduce");

    private final Binder binder;
    private final Rendering rendering;
    private final Scope scope;
    private final Role role;
    private final Map<String, Target> preferred = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    ExpressionBinder(Binder binder, Scope scope) {
        this(binder, scope, Role.VALUE);
    }

    /** The role is that of the expression's column references, unless their own place asks for more. */
    ExpressionBinder(Binder binder, Scope scope, Role role) {
        this.binder = binder;
        this.rendering = binder.rendering;
        this.scope = scope;
        this.role = role;
    }

    /** One for which these names win over columns. */
    ExpressionBinder preferring(Map<String, Target> names) {
        ExpressionBinder copy = new ExpressionBinder(binder, scope, role);
        copy.preferred.putAll(preferred);
        copy.preferred.putAll(names);
        return copy;
    }

    /** Takes an expression, or any part of the tree that holds some. */
    Set<ColumnId> bind(JsonNode node) {
        return switch (text(node, "class")) {
            case "COLUMN_REF" -> column(node, role);
            case "FUNCTION" -> function(node);
            case "SUBQUERY" -> subquery(node);
            case "STAR" -> exposed(new StarBinder(binder, scope, node).table().fields());
            case "POSITIONAL_REFERENCE" ->
                exposed(scope.fields().stream()
                        .skip(node.path("index").asInt() - 1L)
                        .limit(1)
                        .toList());
            case "LAMBDA" -> text(node, "syntax_type").equals("SINGLE_ARROW") ? children(node) : lambda(node);
            case "CONSTANT", "TYPE" -> Set.of();
            default -> children(node);
        };
    }

    /** Binds a column reference that is a whole select item. */
    Set<ColumnId> bindItem(JsonNode reference) {
        return column(reference, Role.ITEM);
    }

    Scope.Match resolve(JsonNode reference) {
        return resolve(texts(reference, "column_names").stream()
                .map(rendering::qualifier)
                .toList());
    }

    private Scope.Match resolve(List<String> parts) {
        Target first = preferred.get(parts.get(0));
        boolean wins = first != null && (parts.size() == 1 || first.kind() == Target.Kind.LOCAL);
        return first != null && wins ? new Scope.Match(first, 0) : scope.resolve(parts);
    }

    private Set<ColumnId> children(JsonNode node) {
        Set<ColumnId> origins = new LinkedHashSet<>();
        for (JsonNode child : node) {
            if (child.isContainerNode()) {
                origins.addAll(bind(child));
            }
        }
        return origins;
    }

    private Set<ColumnId> column(JsonNode reference, Role role) {
        List<String> names = texts(reference, "column_names");
        if (!rendering.tagsOf(Nodes.columnName(reference)).isEmpty()) {
            return printed(Nodes.columnName(reference));
        }
        Scope.Match match = resolve(reference);
        Target target = match.target();
        List<Span> parts = rendering.span(reference).map(rendering::parts).orElse(List.of());
        boolean printedQualifier = !rendering.tagsOf(names.get(0)).isEmpty();
        if (target.kind() == Target.Kind.ROW) {
            scope.source(names.get(0))
                    .ifPresent(row -> binder.expose(row.table().fields()));
        } else if (printedQualifier && target.kind() == Target.Kind.NOTHING) {
            return exposed(scope.columnsCalled(target.field().name()).stream()
                    .map(Target::field)
                    .toList());
        } else if (parts.size() != names.size()) {
            binder.expose(List.of(target.field()));
        } else {
            boolean struct = match.part() < parts.size() - 1 && role != Role.NAMING;
            record(parts, names, match, struct ? Role.NAME_ONLY : role);
        }
        return target.field().origins();
    }

    private void record(List<Span> parts, List<String> names, Scope.Match match, Role role) {
        Span name = parts.get(match.part());
        List<String> inScope = match.target().kind() == Target.Kind.NOTHING
                ? scope.names(match.part() == 0 ? null : names.get(match.part() - 1))
                : List.of();
        binder.found.mentions.put(name, new Mention(parts.get(0).through(name), name, role, match.target(), inScope));
    }

    /** Jinja prints this value. Columns that its strings name are bound as if they stood here. */
    private Set<ColumnId> printed(String name) {
        List<Tag> tags = rendering.tagsOf(name);
        Set<ColumnId> origins = binder.columnsPassedTo(tags);
        Predicate<String> couldBecome = rendering.couldBecome(name);
        if (!couldBecome.test("")) {
            origins.addAll(exposed(scope.fields().stream()
                    .filter(field -> couldBecome.test(field.name()))
                    .toList()));
            return origins;
        }
        for (Tag tag : tags) {
            Template.strings(tag).forEach(string -> argument(string, origins));
            rendering.template().valuesBehind(tag).stream()
                    .flatMap(value -> scope.columnsCalled(value).stream())
                    .forEach(column -> origins.addAll(column.field().origins()));
        }
        return origins;
    }

    private void argument(Span string, Set<ColumnId> origins) {
        Code code = new Code(string.in(rendering.template().text()), List.of());
        for (int first = 0; first < code.tokens().size(); first = code.endOfName(first) + 1) {
            int last = code.endOfName(first);
            if (!code.get(first).isName()
                    || code.get(last + 1).is("(")
                    || code.get(first - 1).is("as")) {
                continue;
            }
            List<Token> parts = code.tokens().subList(first, last + 1).stream()
                    .filter(Token::isName)
                    .toList();
            List<String> names = parts.stream().map(Token::value).toList();
            Scope.Match match = resolve(names);
            if (match.target().kind() != Target.Kind.NOTHING && match.target().kind() != Target.Kind.ROW) {
                List<Span> spans = parts.stream()
                        .map(part -> new Span(
                                string.start() + part.span().start(),
                                string.start() + part.span().end()))
                        .toList();
                record(spans, names, match, role == Role.NAMING ? Role.NAMING : Role.ARGUMENT);
                origins.addAll(match.target().field().origins());
            }
        }
    }

    private Set<ColumnId> function(JsonNode call) {
        String name = text(call, "function_name");
        if (role == Role.NAME_ONLY && Parser.isAggregate(name)) {
            return new ExpressionBinder(binder, scope).function(call);
        }
        Set<ColumnId> origins = new LinkedHashSet<>(receiver(call));
        for (JsonNode argument : call.path("arguments")) {
            JsonNode value = argument.path("expression");
            if (is(value, "LAMBDA") && TAKES_LAMBDA.matcher(name).matches() && isLambda(value)) {
                origins.addAll(lambda(value));
            } else {
                boolean namesField = name.startsWith("struct_")
                        && !name.startsWith("struct_extract")
                        && text(argument, "name").isEmpty();
                origins.addAll(namesField && is(value, "COLUMN_REF") ? column(value, Role.NAMING) : bind(value));
            }
        }
        origins.addAll(bind(call.path("filter")));
        origins.addAll(bind(call.path("order_bys")));
        return origins;
    }

    /** In {@code name.lower()} the tree has the column as the function's schema. */
    private Set<ColumnId> receiver(JsonNode call) {
        List<String> path = texts(call.path("qualified_name"), "path");
        if (path.size() < 2) {
            return Set.of();
        }
        Target target = resolve(path.subList(0, path.size() - 1)).target();
        return target.kind() == Target.Kind.NOTHING ? Set.of() : exposed(List.of(target.field()));
    }

    private static boolean isLambda(JsonNode arrow) {
        return !text(arrow, "syntax_type").equals("SINGLE_ARROW") || !is(arrow.path("expr"), "CONSTANT");
    }

    private Set<ColumnId> lambda(JsonNode lambda) {
        Map<String, Target> parameters = new HashMap<>();
        Nodes.expressions(lambda.path("lhs"))
                .filter(node -> is(node, "COLUMN_REF"))
                .map(Nodes::columnName)
                .forEach(name -> parameters.put(name, Target.of(Target.Kind.LOCAL, name)));
        return preferring(parameters).bind(lambda.path("expr"));
    }

    private Set<ColumnId> subquery(JsonNode node) {
        Set<ColumnId> origins = new LinkedHashSet<>(bind(node.path("child")));
        Table table = binder.query(
                node.path("subquery").path("node"), scope, role == Role.NAMING ? Binder.Use.NAME : Binder.Use.VALUES);
        if (!text(node, "subquery_type").endsWith("EXISTS")) {
            binder.expose(table.fields().stream()
                    .filter(field -> field.carried() != null)
                    .toList());
            origins.addAll(Field.originsOf(table.fields()));
        }
        return origins;
    }

    private Set<ColumnId> exposed(List<Field> fields) {
        binder.expose(fields);
        return Field.originsOf(fields);
    }
}
