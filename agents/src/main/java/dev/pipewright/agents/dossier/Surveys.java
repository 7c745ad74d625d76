package dev.pipewright.agents.dossier;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Scope;
import java.util.List;

/** Reads an investigation's graph and profiles into an entry. */
final class Surveys {
    private Surveys() {}

    static Entry.Survey of(int round, Investigation investigation) {
        Scope scope = investigation.scope();
        List<Entry.SurveyedNode> nodes = scope.graph().inOrder().stream()
                .filter(node -> scope.contains(node.name()))
                .map(node -> new Entry.SurveyedNode(node.name(), node.isSource(), node.reads()))
                .toList();
        return new Entry.Survey(round, nodes, List.of());
    }
}
