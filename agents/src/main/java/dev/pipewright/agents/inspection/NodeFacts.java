package dev.pipewright.agents.inspection;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.profile.ColumnProfile;
import dev.pipewright.integrations.profile.Profile;
import dev.pipewright.integrations.sql.ColumnId;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.RowValues;
import dev.pipewright.integrations.text.Spelling;
import dev.pipewright.integrations.text.Words;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a replay shows of its nodes: columns, lineage, impact and profiles. */
final class NodeFacts {
    private static final int MAX_LISTED = 200;

    private final Bench bench;
    private final Run run;
    private final @Nullable Run lastGood;
    private final Graph graph;
    private final Schemas schemas;

    NodeFacts(Bench bench, Run run, @Nullable Run lastGood) {
        this.bench = bench;
        this.run = run;
        this.lastGood = lastGood;
        this.graph = run.graph();
        this.schemas =
                Schemas.of(graph, bench.code(), node -> run.columns(node.name()).or(() -> earlierColumns(node)));
    }

    String list(String containing) {
        String wanted = containing.toLowerCase(Locale.ROOT);
        List<Node> found = graph.inOrder().stream()
                .filter(node -> node.name().toLowerCase(Locale.ROOT).contains(wanted))
                .toList();
        Markdown list = new Markdown()
                .table(
                        List.of("Node", "File", "State", "Reads"),
                        found.stream()
                                .limit(MAX_LISTED)
                                .map(node -> List.of(
                                        node.name(),
                                        requireNonNullElse(node.path(), "(source)"),
                                        state(node),
                                        String.join(", ", node.reads())))
                                .toList());
        return list.paragraph(
                        found.size() > MAX_LISTED
                                ? "And " + (found.size() - MAX_LISTED) + " more; ask for a part of the name."
                                : "")
                .toString();
    }

    String schema(String name) {
        Node node = find(name);
        Optional<List<Column>> today = run.columns(node.name());
        Markdown schema = new Markdown()
                .paragraph(node.name() + " (" + state(node) + "): "
                        + today.map(NodeFacts::spell).orElse("no columns are known today") + ".");
        earlierColumns(node)
                .filter(earlier -> !today.equals(Optional.of(earlier)))
                .ifPresent(earlier -> schema.paragraph("In the last good run: " + spell(earlier) + "."));
        return schema.paragraph(node.description())
                .paragraph(node.checks().isEmpty() ? "" : "Checks: " + String.join("; ", node.checks()) + ".")
                .toString();
    }

    String lineage(String name) {
        Node node = find(name);
        Map<String, Set<ColumnId>> columns =
                schemas.query(node.name()).map(Query::lineage).orElse(Map.of());
        return new Markdown()
                .paragraph("%s reads %s, and is read by %s."
                        .formatted(node.name(), orNothing(node.reads()), orNothing(graph.readersOf(node.name()))))
                .bullets(columns.entrySet().stream()
                        .map(column -> column.getKey() + " from "
                                + orNothing(column.getValue().stream()
                                        .map(ColumnId::toString)
                                        .sorted()
                                        .toList()))
                        .toList())
                .toString();
    }

    String impact(String name, String column) {
        Node node = find(name);
        boolean exists = Stream.of(run.columns(node.name()), earlierColumns(node))
                .flatMap(Optional::stream)
                .flatMap(List::stream)
                .anyMatch(one -> one.name().equalsIgnoreCase(column));
        if (!column.isEmpty() && !exists) {
            throw new BadInputException(node.name() + " has no column " + column);
        }
        List<String> direct = column.isEmpty() ? graph.readersOf(node.name()) : schemas.usersOf(node.name(), column);
        Set<String> further = graph.withDownstream(direct);
        direct.forEach(further::remove);
        return new Markdown()
                .paragraph("%s is used by %s. Further downstream: %s."
                        .formatted(
                                column.isEmpty() ? node.name() : node.name() + "." + column,
                                orNothing(direct),
                                orNothing(further)))
                .toString();
    }

    String profile(String name) {
        Node node = find(name);
        Profile today = profileIn(run, node)
                .orElseThrow(() -> new BadInputException(node.name() + " has no rows to profile: it " + state(node)));
        return new Markdown()
                .paragraph(node.name() + " has " + Words.count(today.rows(), "row") + ".")
                .table(
                        List.of("Column", "Type", "Nulls", "Distinct", "Range or shapes"),
                        today.columns().stream()
                                .map(column -> List.of(
                                        column.name(),
                                        column.type(),
                                        Long.toString(column.nulls()),
                                        Long.toString(column.distinct()),
                                        spread(column)))
                                .toList())
                .section(
                        "Since the last good run",
                        Optional.ofNullable(lastGood)
                                .flatMap(earlier -> profileIn(earlier, node))
                                .map(today::markedChangesSince)
                                .orElse(List.of()))
                .toString();
    }

    private Optional<Profile> profileIn(Run replay, Node node) {
        try (Duck duck = Duck.inMemory(bench.scratch())) {
            return Optional.ofNullable(replay.relations(duck).get(node.name()))
                    .map(relation -> Profile.of(duck, relation));
        }
    }

    private static String spread(ColumnProfile column) {
        return column.min() == null || column.max() == null
                ? column.patterns().stream()
                        .map(pattern -> pattern.shape() + " (" + pattern.rows() + ")")
                        .collect(joining(", "))
                : RowValues.mark(column.min()) + " to " + RowValues.mark(column.max());
    }

    private Optional<List<Column>> earlierColumns(Node node) {
        return Optional.ofNullable(lastGood).flatMap(earlier -> earlier.columns(node.name()));
    }

    private String state(Node node) {
        if (run.errors().containsKey(node.name())) {
            return "fails";
        }
        if (run.columns(node.name()).isEmpty()) {
            return node.isSource() ? "is missing" : "was not built";
        }
        return run.checks().stream().anyMatch(check -> check.node().equals(node.name()) && !check.passed())
                ? "fails a check"
                : "is well";
    }

    private Node find(String name) {
        return graph.resolve(name)
                .orElseThrow(() -> new BadInputException("There is no node called " + name
                        + Spelling.meant(
                                        name,
                                        graph.nodes().stream().map(Node::name).toList())
                                .map(meant -> "; did you mean " + meant + "?")
                                .orElse("")));
    }

    private static String spell(List<Column> columns) {
        return columns.stream()
                .map(column -> column.name() + " " + column.type())
                .collect(joining(", "));
    }

    private static String orNothing(Collection<String> names) {
        return names.isEmpty() ? "nothing" : Words.shorten(String.join(", ", names), 4_000);
    }
}
