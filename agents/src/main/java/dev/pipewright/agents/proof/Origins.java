package dev.pipewright.agents.proof;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Schemas;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.sql.ColumnId;
import dev.pipewright.integrations.sql.Query;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Two columns that are equal today need not be tomorrow, so an untrusted patch has to read what the reference reads. */
record Origins(Investigation investigation, Tree reference, Run referenceRun) {
    /** Where the patch reads something else, a clause each. */
    List<String> strayReads(Tree patched, Run today) {
        Schemas before = Schemas.of(referenceRun.graph(), reference, node -> referenceRun.columns(node.name()));
        Schemas after = Schemas.of(today.graph(), patched, node -> today.columns(node.name()));
        Set<String> edited = investigation.bench().code().changedPaths(patched);
        List<String> strays = new ArrayList<>();
        for (Node node : today.graph().nodes()) {
            if (node.path() == null || !edited.contains(node.path())) {
                continue;
            }
            Optional<Query> was = before.query(node.name());
            Optional<Query> is = after.query(node.name());
            if (was.isPresent() && is.isPresent()) {
                compare(node.name(), was.get(), is.get(), strays);
            } else if (reference.has(node.path())
                    ? !Term.changed(reference.text(node.path()), patched.text(node.path()))
                            .isEmpty()
                    : !investigation.bench().code().has(node.path())) {
                strays.add("what " + node.name() + " reads cannot be traced");
            }
        }
        return strays;
    }

    private void compare(String model, Query was, Query is, List<String> strays) {
        was.lineage().forEach((column, origins) -> {
            Set<String> others = beyond(origins, is.lineage().getOrDefault(column, Set.of()));
            if (!others.isEmpty()) {
                strays.add("%s.%s is now computed from %s".formatted(model, column, Words.list(others)));
            }
        });
        boolean readsWholeRows = investigation.sources().stream()
                .anyMatch(source -> source.repeats().canBeDropped());
        Set<String> others = beyond(was.used(), is.used());
        is.lineage().values().forEach(origins -> others.removeAll(beyond(Set.of(), origins)));
        if (!readsWholeRows && !others.isEmpty()) {
            strays.add(model + " now depends on " + Words.list(others));
        }
    }

    private Set<String> beyond(Set<ColumnId> before, Set<ColumnId> now) {
        Set<String> others = new TreeSet<>();
        now.forEach(column -> others.add(asItWas(column)));
        before.forEach(column -> others.remove(name(nodeOf(column), column.column())));
        return others;
    }

    /** One of today's columns under the names that it and its table had. */
    private String asItWas(ColumnId column) {
        String node = nodeOf(column);
        for (SourceDrift source : investigation.sources()) {
            if (source.source().equalsIgnoreCase(node) || source.table().equalsIgnoreCase(node)) {
                return name(
                        source.source(),
                        source.columns().stream()
                                .flatMap(drift -> drift.repair().stream())
                                .filter(reading -> reading.from().name().equalsIgnoreCase(column.column()))
                                .map(reading -> reading.before().name())
                                .findFirst()
                                .orElse(column.column()));
            }
        }
        return name(node, column.column());
    }

    private String nodeOf(ColumnId column) {
        return investigation
                .scope()
                .graph()
                .resolve(column.relation())
                .map(Node::name)
                .orElse(column.relation());
    }

    private static String name(String node, String column) {
        return (node + "." + column).toLowerCase(Locale.ROOT);
    }
}
