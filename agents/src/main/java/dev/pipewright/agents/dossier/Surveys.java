package dev.pipewright.agents.dossier;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.drift.SourceProfiles;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Scope;
import dev.pipewright.integrations.profile.ColumnProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads an investigation's graph and profiles into an entry. */
final class Surveys {
    private Surveys() {}

    static Entry.Survey of(int round, Investigation investigation) {
        Scope scope = investigation.scope();
        List<Entry.SurveyedNode> nodes = scope.graph().inOrder().stream()
                .filter(node -> scope.contains(node.name()))
                .map(node -> new Entry.SurveyedNode(node.name(), node.isSource(), node.reads()))
                .toList();
        Map<String, SourceProfiles> profiles =
                investigation.drift().map(InputDrift::profiles).orElse(Map.of());
        List<Entry.ChangedSource> sources = investigation.sources().stream()
                .flatMap(source ->
                        Stream.ofNullable(profiles.get(source.source())).map(both -> changed(source, both)))
                .toList();
        return new Entry.Survey(round, nodes, sources);
    }

    private static Entry.ChangedSource changed(SourceDrift source, SourceProfiles profiles) {
        List<Entry.ColumnChange> columns = new ArrayList<>();
        List<ColumnProfile> unclaimed = new ArrayList<>(profiles.today().columns());
        for (ColumnProfile before : profiles.before().columns()) {
            Optional<ColumnProfile> today = profiles.today().column(nameToday(source, before.name()));
            today.ifPresent(unclaimed::remove);
            columns.add(new Entry.ColumnChange(before, today.orElse(null)));
        }
        unclaimed.forEach(added -> columns.add(new Entry.ColumnChange(null, added)));
        return new Entry.ChangedSource(
                source.source(), profiles.before().rows(), profiles.today().rows(), columns, source.profileChanges());
    }

    private static String nameToday(SourceDrift source, String column) {
        return source.columns().stream()
                .filter(drift -> drift.column().name().equalsIgnoreCase(column))
                .flatMap(drift -> Stream.ofNullable(drift.reading()))
                .map(reading -> reading.from().name())
                .findFirst()
                .orElse(column);
    }
}
