package dev.pipewright.orchestrator.grouping;

import dev.pipewright.events.Signal;
import dev.pipewright.orchestrator.storage.Inbox.Waiting;
import dev.pipewright.orchestrator.storage.Lineage;
import dev.pipewright.orchestrator.storage.Tables;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Signals that report no trouble but teach us something: who reads what, and what columns a dataset has. */
final class Facts {
    private static final String OPENLINEAGE = "openlineage";
    private static final Pattern DBT_NODE = Pattern.compile("(?:model|seed|snapshot|test|unit_test)\\.([^.]+)\\..+");

    private Facts() {}

    private static boolean isFact(Signal signal) {
        return signal instanceof Signal.LineageSeen || signal instanceof Signal.SchemaSeen;
    }

    /** Gives the signals that are no facts, and still have to be placed. */
    static List<Waiting> learn(Tables tables, List<Waiting> batch) {
        // Every run of a job tells the same edges.
        Set<Lineage.Edge> edges = new LinkedHashSet<>();
        Set<String> eventsWithAChange = batch.stream()
                .filter(waiting -> waiting.signal() instanceof Signal.SchemaChanged)
                .map(Waiting::eventKey)
                .collect(Collectors.toSet());
        for (Waiting waiting : batch) {
            if (waiting.signal() instanceof Signal.LineageSeen seen) {
                seen.inputs().forEach(input -> edges.add(new Lineage.Edge(input, seen.job())));
                seen.outputs().forEach(output -> edges.add(new Lineage.Edge(seen.job(), output)));
            } else if (waiting.signal() instanceof Signal.SchemaSeen seen
                    && !seen.fields().isEmpty()) {
                boolean saysSoItself = eventsWithAChange.contains(waiting.eventKey());
                // Each sender is compared only with itself: they spell types differently.
                tables.lineage()
                        .replaceSchema(waiting.source(), seen)
                        .filter(before -> !saysSoItself && differ(before, seen.fields()))
                        .ifPresent(before -> tables.inbox()
                                .add(
                                        waiting.eventKey(),
                                        new Signal.SchemaChanged(seen.dataset(), null, before, seen.fields())));
            }
            if (waiting.signal() instanceof Signal.PipelineFailed failed
                    && waiting.source().equals(OPENLINEAGE)) {
                enclosingJob(failed.node()).ifPresent(job -> edges.add(new Lineage.Edge(failed.node(), job)));
            }
        }
        edges.forEach(tables.lineage()::add);
        tables.inbox()
                .dismissAll(batch.stream()
                        .filter(waiting -> isFact(waiting.signal()))
                        .map(Waiting::id)
                        .toList());
        return batch.stream().filter(waiting -> !isFact(waiting.signal())).toList();
    }

    /** A task's failure is followed by that of its DAG, Spark application or dbt command, which is then no news. */
    private static Optional<String> enclosingJob(String task) {
        Matcher dbt = DBT_NODE.matcher(task);
        if (dbt.matches()) {
            return Optional.of("dbt-run-" + dbt.group(1));
        }
        return task.indexOf('.') > 0 ? Optional.of(task.substring(0, task.indexOf('.'))) : Optional.empty();
    }

    /** Order and case do not count, nor a type that one side leaves out. */
    private static boolean differ(List<Signal.Field> before, List<Signal.Field> after) {
        return before.size() != after.size()
                || before.stream()
                        .anyMatch(old -> after.stream()
                                .noneMatch(now -> old.name().equalsIgnoreCase(now.name())
                                        && (old.type() == null
                                                || now.type() == null
                                                || old.type().equalsIgnoreCase(now.type()))));
    }
}
