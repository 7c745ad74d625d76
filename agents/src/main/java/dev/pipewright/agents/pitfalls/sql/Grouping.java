package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CLAUSE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.NUMBER;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.SELECT;

import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a GROUP BY means for the values around it. */
final class Grouping {
    private static final Set<String> AGGREGATES = Set.of("""
            count count_if sum avg mean min max median mode stddev stddev_pop stddev_samp variance first last
            any_value arbitrary min_by max_by arg_min arg_max argmin argmax string_agg listagg group_concat list
            array_agg collect_list collect_set bool_and bool_or percentile percentile_cont quantile_cont""".split("\\s+"));

    private Grouping() {}

    static boolean isAggregate(Node node) {
        return node.is(CALL)
                && AGGREGATES.contains(node.name())
                && !node.clause("over").exists();
    }

    static boolean isAggregated(Node value) {
        return value.ancestors().takeWhile(node -> !node.isQuery()).anyMatch(Grouping::isAggregate);
    }

    static boolean repeatsAnItem(Node key) {
        return key.parent().is(CLAUSE, "group by")
                && !key.is(NUMBER)
                && key.parent().parent().clause("select").children().stream()
                        .anyMatch(item -> item.child(0).bare().readsLike(key.bare()));
    }

    /** The value that a key stands for, be it a position or an alias. */
    static Node valueOf(Node key, Node select) {
        List<Node> items = select.clause("select").children();
        return IntStream.range(0, items.size())
                .filter(at -> key.is(NUMBER, String.valueOf(at + 1))
                        || (key.is(COLUMN, items.get(at).name()) && key.label().isEmpty()))
                .mapToObj(at -> items.get(at).child(0).bare())
                .findFirst()
                .orElse(key);
    }

    /** As values, also for {@code group by all}. */
    static List<Node> keys(Node select) {
        List<Node> written = select.clause("group by").children();
        if (written.size() == 1 && written.get(0).is(COLUMN, "all")) {
            return select.clause("select").children().stream()
                    .map(item -> item.child(0).bare())
                    .filter(value -> value.own().noneMatch(Grouping::isAggregate))
                    .toList();
        }
        return written.stream().map(key -> valueOf(key, select)).toList();
    }

    /** The grouping key that the value is part of, at each place where it stands after grouping; its own place first. */
    static List<Node> placesOfKey(Node value) {
        Node select = value.within(SELECT).orElse(value);
        List<Node> keys = select.clause("group by").children().stream()
                .flatMap(key -> key.is(CALL, "rollup", "cube") ? key.children().stream() : Stream.of(key.bare()))
                .filter(key -> !key.is(NUMBER))
                .toList();
        Optional<Node> key = Stream.concat(Stream.of(value), value.ancestors().takeWhile(node -> !node.isQuery()))
                .filter(part -> keys.stream().anyMatch(part::readsLike) && isAfterGrouping(part))
                .findFirst();
        return key.map(own -> Stream.concat(
                                Stream.of(own),
                                select.own()
                                        .filter(other ->
                                                other != own && other.readsLike(own) && isAfterGrouping(other)))
                        .toList())
                .orElse(List.of());
    }

    private static boolean isAfterGrouping(Node value) {
        return !isAggregated(value)
                && value.ancestors()
                        .takeWhile(node -> !node.isQuery())
                        .noneMatch(node -> node.is(CLAUSE, "from", "where"));
    }
}
