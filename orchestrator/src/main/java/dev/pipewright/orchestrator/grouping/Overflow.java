package dev.pipewright.orchestrator.grouping;

import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Signals;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a project's caps keep back is listed in one summary incident, so that people are told once. */
public final class Overflow {
    private Overflow() {}

    public static Incident add(Tables tables, Place place) {
        return addAll(tables, place.project(), Set.of(place));
    }

    static Incident addAll(Tables tables, String project, Set<Place> places) {
        Incident summary = of(tables, project)
                .orElseGet(() -> Signals.emptyOverflow(tables.incidents().newId("overflow " + project), project));
        Transition transition = Signals.overflow(
                summary,
                Stream.concat(summary.heard().alerted().stream(), places.stream())
                        .collect(Collectors.toSet()));
        tables.apply(transition);
        return transition.incident();
    }

    /** Stores a transition from {@code before}. An incident that leaves its hold, by whatever way, leaves the summary too. */
    public static void apply(Tables tables, Incident before, Transition transition) {
        tables.apply(transition);
        if (before.stage() == Stage.HELD && transition.incident().stage() != Stage.HELD) {
            remove(tables, before.root());
        }
    }

    /** For a node that now has an incident of its own. */
    public static void remove(Tables tables, Place place) {
        of(tables, place.project())
                .filter(summary -> summary.heard().knows(place))
                .ifPresent(summary -> tables.apply(Signals.succeed(summary, place, Set.of(place))));
    }

    private static Optional<Incident> of(Tables tables, String project) {
        return tables.incidents().at(Stage.OVERFLOW).stream()
                .filter(incident -> incident.project().equals(project))
                .findFirst();
    }
}
