package dev.pipewright.orchestrator.grouping;

import dev.pipewright.events.errors.Reading;
import dev.pipewright.events.errors.SignalReader;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Inbox;
import dev.pipewright.orchestrator.storage.Inbox.Waiting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Puts accepted signals into incidents by lineage, whatever order they came in. */
public record Grouper(Database database, Projects projects, Atlases atlases) {
    private static final int BATCH = 6_000;

    public void groupWaiting() {
        while (database.read(tables -> tables.inbox().hasWaiting())) {
            // Lineage first, since an event's own edges can be what places its failure.
            List<Waiting> batch = database.write(tables -> {
                tables.lockTransitions();
                return Facts.learn(tables, oldestEvents(tables.inbox()));
            });
            // Reading a graph can take seconds, and reading errors is most of the work, so both happen between the
            // transactions.
            Map<Long, Reading> readings = batch.parallelStream()
                    .collect(Collectors.toMap(Waiting::id, waiting -> SignalReader.read(waiting.signal())));
            Atlas atlas = atlases.current();
            database.change(tables -> {
                tables.lockTransitions();
                new Batch(tables, projects, atlas).place(tables.inbox().stillWaiting(batch), readings);
            });
        }
    }

    /** An event is not cut in two: whether its successes count depends on its other signals. */
    private static List<Waiting> oldestEvents(Inbox inbox) {
        List<Waiting> batch = new ArrayList<>(inbox.waiting(BATCH));
        if (!batch.isEmpty()) {
            batch.addAll(inbox.restOfEvent(batch.get(batch.size() - 1)));
        }
        return batch;
    }
}
