package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.dossier.Dossier;
import dev.pipewright.agents.dossier.Entry;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.web.IncidentDetail;
import dev.pipewright.orchestrator.web.graph.Diagram;
import dev.pipewright.orchestrator.web.graph.Vertex;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Everything on an incident's page.
 *
 * @param error the failure as it was reported, or empty
 * @param fix null when no request stands, or when its dossier has nothing on the request's commit
 * @param elsewhere the affected nodes that the lineage does not hold
 */
public record IncidentSheet(
        IncidentDetail detail,
        Cause cause,
        String error,
        @Nullable Fix fix,
        @Nullable Diagram lineage,
        List<String> elsewhere,
        List<ProfileSheet> profiles,
        List<Attempt> attempts) {
    private static final int NODES_DRAWN = 40;
    private static final int LONGEST_ERROR = 6_000;

    public record Fix(ProofSheet proof, String provenance) {}

    /** {@code round} is empty while all attempts are of one. */
    public record Attempt(String id, int number, String round, String description, ProofSheet proof) {}

    public static IncidentSheet of(
            IncidentDetail detail, Incident incident, Dossier dossier, String error, boolean wholeGraph) {
        IncidentView view = detail.view();
        List<Vertex> vertices = dossier.survey()
                .map(survey -> vertices(survey, view, incident.cause().reproduced()))
                .orElse(List.of());
        Set<String> drawn = namesOf(vertices.stream().map(Vertex::name));
        return new IncidentSheet(
                detail,
                Cause.of(incident),
                Words.shorten(error, LONGEST_ERROR),
                Optional.ofNullable(view.request())
                        .filter(request -> detail.hasFix())
                        .flatMap(request -> dossier.offerAt(request.commit()))
                        .map(offer -> new Fix(ProofSheet.of(offer.diff(), offer.proof()), offer.provenance()))
                        .orElse(null),
                vertices.isEmpty()
                        ? null
                        : Diagram.around(view.root(), wholeGraph ? vertices.size() : NODES_DRAWN, vertices),
                view.affected().stream().filter(node -> !drawn.contains(node)).toList(),
                dossier.survey().stream()
                        .flatMap(survey -> survey.sources().stream())
                        .map(ProfileSheet::of)
                        .sorted(Comparator.comparing(profile -> !profile.isNotable()))
                        .toList(),
                attempts(dossier.attempts()));
    }

    /** What no replay has shown is not drawn as a fault. */
    private static List<Vertex> vertices(Entry.Survey survey, IncidentView view, boolean reproduced) {
        Set<String> affected = namesOf(view.affected().stream());
        return survey.nodes().stream()
                .map(node -> {
                    if (node.name().equalsIgnoreCase(view.root())) {
                        return reproduced
                                ? new Vertex(node.name(), node.reads(), Vertex.Tone.BAD, "root")
                                : new Vertex(node.name(), node.reads(), Vertex.Tone.WARNING, "reported");
                    }
                    if (affected.contains(node.name())) {
                        return reproduced
                                ? new Vertex(node.name(), node.reads(), Vertex.Tone.WARNING, "affected")
                                : new Vertex(node.name(), node.reads(), Vertex.Tone.PLAIN, "downstream");
                    }
                    return new Vertex(node.name(), node.reads(), Vertex.Tone.PLAIN, node.source() ? "source" : "model");
                })
                .toList();
    }

    private static List<Attempt> attempts(List<Entry.Tried> tried) {
        List<Integer> rounds = tried.stream().map(Entry.Tried::round).distinct().toList();
        return tried.stream()
                .map(attempt -> new Attempt(
                        "attempt-" + attempt.round() + "-" + attempt.number(),
                        attempt.number(),
                        rounds.size() > 1 ? "Round " + (rounds.indexOf(attempt.round()) + 1) : "",
                        attempt.description(),
                        ProofSheet.of(attempt.diff(), attempt.proof())))
                .toList();
    }

    private static Set<String> namesOf(Stream<String> names) {
        return names.collect(Collectors.toCollection(() -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER)));
    }
}
