package dev.pipewright.orchestrator.retention;

import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.Expiry;
import java.time.Duration;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes what all nodes share and no longer need: old events, and branches that their incident failed to tidy. */
public record Retention(Database database, Projects projects, Periods periods) {
    private static final Logger LOG = LoggerFactory.getLogger(Retention.class);
    private static final Duration INTERVAL = Duration.ofHours(1);
    private static final String OURS = "pipewright/";

    /** Once an interval, on whichever node asks first. */
    public void sweepIfDue() {
        if (database.read(tables -> tables.tasks().isDue("retention", INTERVAL))) {
            sweep();
        }
    }

    public void sweep() {
        long incidents = untilDone(expiry -> expiry.removeSignals(periods.events()));
        long ids = untilDone(expiry -> expiry.removeEventIds(periods.eventIds()));
        long letters = untilDone(expiry -> expiry.removeDeadLetters(periods.events()));
        if (incidents + ids + letters > 0) {
            note(
                    null,
                    "Removed for their age: the events of %s, %s and %s."
                            .formatted(
                                    Words.count(incidents, "closed incident"),
                                    Words.count(ids, "event id"),
                                    Words.count(letters, "dead letter")));
        }
        for (Watched project : projects.all()) {
            try {
                removeBranches(project.git());
            } catch (OutsideFailureException e) {
                LOG.warn("Old branches of {} stay for now: {}", project.name(), e.getMessage());
            }
        }
    }

    private long untilDone(ToIntFunction<Expiry> removal) {
        return IntStream.generate(() -> database.write(tables -> removal.applyAsInt(new Expiry(tables.handle()))))
                .takeWhile(removed -> removed > 0)
                .asLongStream()
                .sum();
    }

    private void removeBranches(GitRepository git) {
        git.refresh();
        for (String branch : git.branches(OURS)) {
            String incident = branch.substring(OURS.length()).replaceFirst("/.*", "");
            if (branch.startsWith(new Branches(incident).prefix())
                    && database.read(tables -> new Expiry(tables.handle()).isOver(incident, periods.branches()))
                    && git.isOurs(branch)) {
                git.deleteBranch(branch);
                note(incident, "Removed the leftover branch " + branch + ".");
            }
        }
    }

    private void note(@Nullable String incident, String what) {
        database.change(tables -> tables.audit().record(incident, "retention", what));
    }
}
