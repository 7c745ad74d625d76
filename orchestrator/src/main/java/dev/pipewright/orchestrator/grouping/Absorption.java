package dev.pipewright.orchestrator.grouping;

import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Signals;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Two incidents that turn out to have one cause become one. */
public final class Absorption {
    private Absorption() {}

    /**
     * Lineage cannot tell that two siblings fail for one reason; their findings can. The incident that knows more
     * survives, so work downstream gives way to a fault upstream, whose fix has to cover both.
     *
     * @return the incident as it is now, or empty if it was absorbed
     */
    public static Optional<Incident> mergeSameCauses(Tables tables, Incident incident, ForgeEvent.IssuesOpened opened) {
        Set<String> causes =
                opened.issues().stream().map(issue -> issue.finding().marker()).collect(Collectors.toSet());
        List<Incident> overlapping = tables.incidents().openWithAnyOf(causes).stream()
                .filter(other ->
                        !other.id().equals(incident.id()) && other.project().equals(incident.project()))
                .toList();
        Optional<Incident> knowsAll = overlapping.stream()
                .filter(other -> other.causes().containsAll(causes))
                .findFirst();
        if (knowsAll.isPresent()) {
            absorb(tables, incident, knowsAll.get());
            return Optional.empty();
        }
        Incident survivor = incident;
        for (Incident other : overlapping) {
            survivor = absorb(tables, other, survivor);
        }
        return Optional.of(survivor);
    }

    /** Gives the survivor as it is afterwards. */
    static Incident absorb(Tables tables, Incident absorbed, Incident into) {
        Transition survivor = Signals.inherit(into, absorbed);
        Overflow.apply(tables, absorbed, Signals.absorb(absorbed, into));
        tables.apply(survivor);

        tables.inbox().move(absorbed.id(), into.id());
        tables.audit()
                .record(
                        into.id(),
                        "orchestrator",
                        "Took over incident " + absorbed.id() + " on "
                                + absorbed.cause().root() + ", which has the same cause.");
        return survivor.incident();
    }
}
