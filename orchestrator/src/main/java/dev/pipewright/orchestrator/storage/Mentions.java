package dev.pipewright.orchestrator.storage;

import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Place;
import dev.pipewright.orchestrator.workflow.Stage;
import java.util.Collection;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of {@code incidents.mentions}. They are stored, and rely on the hash of a string being specified. */
final class Mentions {
    private Mentions() {}

    static int @Nullable [] of(Incident incident) {
        if (incident.stage() == Stage.OVERFLOW) {
            return null;
        }
        return hashes(Stream.concat(incident.places().stream().map(Place::node), incident.causes().stream()));
    }

    static int[] ofPlaces(Collection<Place> places) {
        return hashes(places.stream().map(Place::node));
    }

    static int[] ofCauses(Collection<String> markers) {
        return hashes(markers.stream());
    }

    private static int[] hashes(Stream<String> names) {
        return names.mapToInt(String::hashCode).toArray();
    }
}
