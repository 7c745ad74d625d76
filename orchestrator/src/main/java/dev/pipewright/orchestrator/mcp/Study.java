package dev.pipewright.orchestrator.mcp;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knowledge.TeamIssues;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Disclosure;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One project at one commit and one state of its inputs. All questions about it share its replays. */
final class Study implements AutoCloseable {
    private final Bench bench;
    private final Registry registry;
    private final Instant begun;
    private final Map<List<Signal>, Investigation> investigations = new HashMap<>();
    private volatile boolean spoiled;

    Study(Bench bench, Registry registry, Instant begun) {
        this.bench = bench;
        this.registry = TeamIssues.addTo(registry, TeamKnowledge.read(bench.code()));
        this.begun = begun;
    }

    Bench bench() {
        return bench;
    }

    /** With the team's own known issues. */
    Registry registry() {
        return registry;
    }

    Instant begun() {
        return begun;
    }

    Disclosure disclosure() {
        return bench.config().onCall().rowValues();
    }

    /** Today's run and the last good one, with no fault in view. */
    Investigation overview(Call call) {
        return investigation(List.of(), call);
    }

    synchronized Investigation investigation(List<Signal> signals, Call call) {
        Investigation known = investigations.get(signals);
        if (known != null) {
            return known;
        }
        if (spoiled) {
            throw new OutsideFailureException("The replay that this call waited for failed; call again");
        }
        call.report(
                investigations.isEmpty()
                        ? "Replaying the last good run and today's"
                        : "Comparing today's sources with the last good run's");
        try {
            Investigation opened = Investigation.open(bench, signals, registry.respellings());
            investigations.put(signals, opened);
            return opened;
        } catch (RuntimeException e) {
            spoiled = true;
            throw e;
        }
    }

    /** An investigation that fails to open closes the bench. */
    boolean isSpoiled() {
        return spoiled;
    }

    @Override
    public synchronized void close() {
        investigations.values().forEach(investigation -> investigation.drift().ifPresent(InputDrift::close));
        if (!spoiled) {
            bench.close();
        }
    }
}
