package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.sql.Token;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One stretch of SQL, and all that a rule may ask about it.
 *
 * @param places the nodes that may be suspected
 */
record SqlCode(
        Script script,
        Node root,
        List<Node> places,
        List<Token> tokens,
        Scope scope,
        Reach reach,
        Hints hints,
        Pen pen) {
    /** What a GROUP BY repeats from its select list is no place of its own, since a change to the one is made to both. */
    static SqlCode of(Script script, Node root, List<Token> tokens, Scope scope, Reach reach, Hints hints) {
        Set<Node> repeats =
                root.all().filter(Grouping::repeatsAnItem).flatMap(Node::all).collect(Collectors.toSet());
        List<Node> places = root.all()
                .filter(node -> node.exists() && !repeats.contains(node))
                .toList();
        return new SqlCode(script, root, places, tokens, scope, reach, hints, new Pen(root, tokens, script.engine()));
    }

    Stream<Node> nodes() {
        return places.stream();
    }

    Stream<Node> nodes(Node.Kind kind, String... names) {
        return nodes().filter(node -> node.is(kind, names));
    }

    /** Those with so many plain arguments. */
    Stream<Node> calls(int fewest, int most, String... names) {
        return nodes(CALL, names)
                .filter(call -> !call.label().equals("words")
                        && call.arguments().size() >= fewest
                        && call.arguments().size() <= most);
    }

    boolean onSpark() {
        return script.engine() == Engine.SPARK;
    }

    boolean onDuckDb() {
        return script.engine() == Engine.DUCKDB;
    }

    /** An engine that we do not know gets PostgreSQL's form, which is nearest to the standard. */
    <T> T byEngine(T spark, T duckDb, T postgres) {
        return onSpark() ? spark : onDuckDb() ? duckDb : postgres;
    }

    String nullSafeEquals() {
        return onSpark() ? "<=>" : "is not distinct from";
    }

    String textType() {
        return byEngine("string", "varchar", "text");
    }

    Type typeOf(Node value) {
        return scope.typeOf(value);
    }

    /** The column of the legacy output that the value is part of. */
    Optional<Column> expectedColumn(Node value) {
        return reach.namesOf(value).stream()
                .flatMap(name -> script.expectedColumns().stream()
                        .filter(column -> column.name().equalsIgnoreCase(name)))
                .findFirst();
    }

    Type expectedType(Node value) {
        return expectedColumn(value).map(column -> Type.named(column.type())).orElse(Type.UNKNOWN);
    }

    Suspect suspect(MigrationIssue issue, Node place, String why, List<Change> changes) {
        return issue.at(place.span(), why, reach.columnsOf(place), changes);
    }

    Suspect suspect(MigrationIssue issue, Node place, String why, Change... changes) {
        return suspect(issue, place, why, List.of(changes));
    }

    /** For a place that cannot run as it stands, whatever the category of its known issue. */
    Suspect failing(MigrationIssue issue, Node place, String why, List<Change> changes) {
        return new Suspect(issue.id(), Suspect.Kind.SYNTAX, place.span(), why, reach.columnsOf(place), changes);
    }
}
