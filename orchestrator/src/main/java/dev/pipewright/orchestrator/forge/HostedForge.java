package dev.pipewright.orchestrator.forge;

import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.HostRefusal;
import dev.pipewright.orchestrator.forge.ItemRows.Item;
import dev.pipewright.orchestrator.projects.Hosting;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.telemetry.Step;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a hosted forge in step with our tables. Webhooks, polls and our own changes all lead to the same thing: read
 * the issue or request, take in what people did, and write the difference.
 *
 * @param ownsAll whether this is the only project, and so has every incident
 */
record HostedForge(Database database, Watched project, Hosting hosting, boolean ownsAll) {
    private static final Logger LOG = LoggerFactory.getLogger(HostedForge.class);
    private static final int TRIES = 3;
    private static final int LOCKS = 0x666f7267;
    /** A lock holds one of the pool's connections, and the work under it needs another. */
    private static final Semaphore LOCK_HOLDERS = new Semaphore(3, true);

    /** Reads what is due and publishes what has changed. What fails is tried again, after a pause of its own. */
    void keepInStep() {
        noteMovedBranches();
        Hosting.Due due = hosting.takeDue(this::isOurPoll);
        List<Item> items = enlisted(rows -> rows.due(repository(), due));
        try {
            if ((due.all() || due.requests()) && items.stream().anyMatch(Item::isRequest)) {
                project.git().refresh();
            }
        } catch (OutsideFailureException e) {
            LOG.warn("{}: {}", project.name(), e.getMessage());
        }
        items.forEach(item -> exclusively(item.incident(), () -> syncOrPutOff(item, 1)));
    }

    /** Of several nodes, the first to ask polls. Their clocks do not tick together, hence the second less. */
    private boolean isOurPoll(Duration interval) {
        return !project.isShared()
                || database.read(tables -> tables.tasks().isDue("poll of " + repository(), interval.minusSeconds(1)));
    }

    /** A push that came while agents were at work need not wait for a poll. The forge is read first, since it may have been a merge. */
    private void noteMovedBranches() {
        BranchWatch watch = new BranchWatch(project.git());
        database.read(tables -> {
            for (RequestRows.Row row : new RequestRows(tables.handle()).allOpen()) {
                tables.incidents()
                        .find(row.incident())
                        .filter(incident -> (ownsAll || incident.project().equals(project.name()))
                                && watch.hasNews(row, incident.stage()))
                        .ifPresent(incident -> new ItemRows(tables.handle()).requestChanged(row.id()));
            }
            return true;
        });
    }

    /** Publishes an incident's changes now, if the forge lets us. */
    void publish(String incident) {
        exclusively(
                incident,
                () -> enlisted(rows -> rows.behind(repository(), incident)).forEach(item -> syncOrPutOff(item, TRIES)));
    }

    void approve(String incident, String commit, String person) {
        exclusively(incident, () -> {
            RequestRows.Row row = database.read(tables -> new Decisions(tables, incident, person).openRequest());
            Item item = enlisted(rows -> rows.ofRequest(repository(), row.id()))
                    .orElseThrow(() -> new RefusedException("This incident is over."));
            try {
                new RequestSync(new Exchange(this, item)).approve(commit, person);
            } finally {
                database.change(tables -> new ItemRows(tables.handle()).requestChanged(row.id()));
            }
        });
    }

    private void syncOrPutOff(Item listed, int tries) {
        Item item = database.read(tables -> new ItemRows(tables.handle()).find(listed.id()));
        Exchange exchange = new Exchange(this, item);
        try {
            if (item.isRequest()) {
                new RequestSync(exchange).run();
            } else {
                new IssueSync(exchange).run();
            }
            exchange.succeeded();
        } catch (RuntimeException e) {
            if (tries > 1 && e instanceof OutsideFailureException && !(e instanceof HostRefusal)) {
                syncOrPutOff(listed, tries - 1);
            } else if (exchange.failed(e)) {
                LOG.warn(
                        "Incident {} is not in step with {}: {}",
                        item.incident(),
                        repository(),
                        Secrets.redact(e.toString()));
            }
        }
    }

    private <T> T enlisted(Function<ItemRows, T> query) {
        return database.read(tables -> {
            ItemRows rows = new ItemRows(tables.handle());
            rows.enlist(repository(), ownsAll ? null : project.name());
            return query.apply(rows);
        });
    }

    private String repository() {
        return hosting.host().address().page().toLowerCase(Locale.ROOT);
    }

    /** On every node, so that none reads between another's write and its record of it. */
    private void exclusively(String incident, Runnable work) {
        LOCK_HOLDERS.acquireUninterruptibly();
        try {
            database.read(tables -> {
                tables.handle()
                        .select("select pg_advisory_lock(?, hashtext(?))", LOCKS, incident)
                        .mapToMap()
                        .one();
                try {
                    Step.about(incident, work);
                    return true;
                } finally {
                    tables.handle()
                            .select("select pg_advisory_unlock(?, hashtext(?))", LOCKS, incident)
                            .mapToMap()
                            .one();
                }
            });
        } finally {
            LOCK_HOLDERS.release();
        }
    }
}
