package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.PYTHON_IN_SQL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.METHOD;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.sql.syntax.Node;
import dev.pipewright.integrations.sql.syntax.Precedence;
import dev.pipewright.integrations.sql.syntax.Syntax;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A converter wrote DataFrame calls into a string that is read as SQL. */
final class PythonInSql implements Rule {
    private static final Map<String, String> METHODS = Map.of(
            "isnull/1", "@1 is null",
            "isnotnull/1", "@1 is not null",
            "eqnullsafe/2", "@1 <=> @2",
            "like/2", "@1 like @2",
            "rlike/2", "@1 rlike @2",
            "between/3", "@1 between @2 and @3",
            "startswith/2", "startswith($1, $2)",
            "endswith/2", "endswith($1, $2)",
            "contains/2", "contains($1, $2)",
            "substr/3", "substr($1, $2, $3)");

    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes()
                .filter(node ->
                        code.onSpark() && isPython(node) && node.ancestors().noneMatch(PythonInSql::isPython))
                .map(outermost -> code.suspect(
                        PYTHON_IN_SQL,
                        outermost,
                        "This is a DataFrame call, but the string is read as SQL.",
                        code.pen()
                                .rewrite("Write the DataFrame calls as SQL", outermost, "$1", inSql(code, outermost))));
    }

    private static boolean isPython(Node node) {
        return node.is(CALL, "col", "lit", "when")
                || node.is(METHOD, "when", "otherwise", "isin", "cast")
                || (node.is(METHOD)
                        && METHODS.containsKey(
                                node.name() + "/" + node.children().size()))
                || (node.is(OPERATION, "&", "|", "~")
                        && node.children().stream().map(Node::bare).anyMatch(PythonInSql::isCondition));
    }

    private static boolean isCondition(Node value) {
        return Precedence.of(value).compareTo(Precedence.COMPARISON) <= 0
                || value.is(METHOD)
                || (value.is(OPERATION) && isPython(value));
    }

    private static String inSql(SqlCode code, Node node) {
        Pen pen = code.pen();
        if (!isPython(node)) {
            return pen.edited(
                    node.span(),
                    node.children().stream()
                            .filter(child -> child.all().anyMatch(PythonInSql::isPython))
                            .flatMap(child -> pen.replacing(child, "$1", inSql(code, child)).stream())
                            .toList());
        }
        Object[] parts = node.children().stream()
                .map(child ->
                        Syntax.of(inSql(code, child), true).item().child(0).child(0))
                .toArray();
        if (node.is(METHOD, "when", "otherwise") || node.is(CALL, "when")) {
            String before =
                    node.is(CALL) ? pen.write("case") : String.valueOf(parts[0]).replaceFirst("(?i) end$", "");
            List<Object> own = List.of(parts).subList(node.is(CALL) ? 0 : 1, parts.length);
            return own.isEmpty()
                    ? node.text()
                    : before + pen.write(own.size() == 1 ? " else $1 end" : " when $1 then $2 end", own.toArray());
        }
        return parts.length == 0
                ? node.text()
                : switch (node.name()) {
                    case "col" ->
                        node.child(0).is(STRING)
                                ? Stream.of(node.child(0).label().split("\\.", -1))
                                        .map(pen::name)
                                        .collect(joining("."))
                                : pen.write("$1", parts);
                    case "lit" -> node.child(0).is(COLUMN, "none") ? pen.write("null") : pen.write("$1", parts);
                    case "cast" ->
                        pen.write(
                                "cast($1 as $2)",
                                parts[0],
                                node.child(1).is(STRING)
                                        ? node.child(1).label()
                                        : node.child(1).text().replaceAll("Type(\\(\\))?", ""));
                    case "isin" ->
                        pen.write("@1 in (" + Pen.each(2, parts.length, "$%s", ", ") + ")", parts)
                                .replaceFirst("\\(\\[(.*)]\\)$", "($1)");
                    case "&", "|", "~" ->
                        pen.write(
                                parts.length == 1 ? "not @1" : node.name().equals("&") ? "@1 and @2" : "@1 or @2",
                                parts);
                    default -> pen.write(METHODS.getOrDefault(node.name() + "/" + parts.length, "$1"), parts);
                };
    }
}
