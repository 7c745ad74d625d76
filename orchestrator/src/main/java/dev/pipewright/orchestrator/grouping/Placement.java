package dev.pipewright.orchestrator.grouping;

import dev.pipewright.agents.knownissues.Reports;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.events.decode.Events;
import dev.pipewright.events.errors.Reading;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Signals.Complaint;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Where a signal belongs among the open incidents. Pure. */
record Placement(Atlas atlas) {
    /** The incident that takes the signal, if any, and those that it absorbs. With {@code becomesRoot}, the signal's node is its new root. */
    record Spot(Optional<Incident> home, boolean becomesRoot, List<Incident> absorbed) {}

    /** A signal that an incident explains claims that incident's cause; working out its own would only cost time. */
    Complaint complaint(Signal signal, Reading reading, Place place, Spot spot) {
        String detail = signal instanceof Signal.SchemaChanged
                ? Json.write(signal)
                : signal instanceof Signal.QualityAlerted alert
                        ? alert.check()
                        : signal.getClass().getSimpleName();
        // Fingerprints are stored, so this text must stay as it is.
        String fingerprint = Digest.of(
                        "[Place[project=" + place.project() + ", node=" + place.node() + "], " + reading.category()
                                + ", " + reading.column() + ", " + reading.relation() + ", " + detail + "]")
                .substring(0, 16);
        Incident.Cause claim = spot.becomesRoot()
                ? claim(signal, place)
                : spot.home().orElseThrow().cause();
        return new Complaint(place, fingerprint, signal instanceof Signal.PipelineFailed, claim);
    }

    private Incident.Cause claim(Signal signal, Place place) {
        Reading reading = Reports.read(signal);
        List<String> affected = atlas.withDownstream(List.of(place)).stream()
                .filter(other -> other.project().equals(place.project())
                        && atlas.nodeAt(other).filter(node -> !node.isSource()).isPresent())
                .map(Place::node)
                .toList();
        String trouble = signal instanceof Signal.InvestigationRequested asked
                ? "an investigation was asked for. " + Words.shorten(Words.oneLine(asked.reason()), 300)
                : reading.line();
        String summary = (isUnnamed(place) && !trouble.isBlank() ? "" : place.node() + ": ")
                + trouble.strip().replaceFirst("[,:;]$", "");
        return new Incident.Cause(
                place.node(),
                reading.category(),
                summary.matches("(?s).*[.!?]") ? summary : summary + ".",
                affected,
                false);
    }

    /** As for a log that names no node. */
    static boolean isUnnamed(Place place) {
        return place.node().equals(Events.UNKNOWN_NODE);
    }

    Spot find(Place place, OpenIncidents open) {
        Set<Place> upstream = atlas.withUpstream(List.of(place));
        Incident explaining = null;
        for (Incident incident : open.near(upstream)) {
            if (incident.stage() == Stage.OVERFLOW) {
                continue;
            }
            if (incident.root().equals(place)) {
                explaining = incident;
                break;
            }
            if (explaining == null && (incident.heard().knows(place) || reaches(incident, upstream))) {
                explaining = incident;
            }
        }
        if (explaining != null) {
            return new Spot(Optional.of(explaining), false, List.of());
        }
        // With no cause of their own, incidents downstream are taken for consequences. One stays in its project, with
        // its branches.
        Set<Place> downstream = atlas.withDownstream(List.of(place));
        List<Incident> consequences = open.near(downstream).stream()
                .filter(incident -> incident.stage() != Stage.OVERFLOW)
                .filter(incident -> !incident.hasItsOwnCause() && downstream.contains(incident.root()))
                .toList();
        Optional<Incident> home = consequences.stream()
                .filter(incident -> incident.project().equals(place.project()))
                .findFirst();
        return new Spot(
                home,
                true,
                consequences.stream()
                        .filter(incident -> !home.equals(Optional.of(incident)))
                        .toList());
    }

    private static boolean reaches(Incident incident, Set<Place> places) {
        return !Collections.disjoint(places, incident.reach());
    }
}
