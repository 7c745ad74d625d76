package dev.pipewright.orchestrator.monitoring;

import dev.pipewright.events.kafka.ClusterView;
import dev.pipewright.orchestrator.intake.Backlog;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.ModelCalls;
import dev.pipewright.orchestrator.storage.Vitals;
import dev.pipewright.orchestrator.telemetry.Metric;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How things stand at the moment of a scrape. What cannot be read is left out, so that an outage shows no stale figure
 * and the rest still arrives.
 *
 * @param subscriptions the topics of each consumer group
 */
public record Gauges(
        Health health, DataDisk disk, Backlog backlog, ClusterView kafka, List<List<String>> subscriptions) {
    private static final Logger LOG = LoggerFactory.getLogger(Gauges.class);

    /** In Prometheus's text format. */
    public String scrape() {
        PrometheusMeterRegistry now = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        try {
            health.probes()
                    .forEach(probe -> set(now, Metric.DEPENDENCY_UP, probe.isUp() ? 1 : 0, "dependency", probe.name()));
            health.others().forEach((name, well) -> set(now, Metric.DEPENDENCY_UP, well ? 1 : 0, "dependency", name));
            set(now, Metric.DISK_FREE_BYTES, disk.freeBytes());
            ifUp(health.database(), () -> readDatabase(now));
            ifUp(
                    health.kafka(),
                    () -> subscriptions.forEach(topics -> kafka.lag(topics)
                            .forEach((topic, lag) -> set(now, Metric.KAFKA_LAG, lag, "topic", topic))));
            return now.scrape();
        } finally {
            now.close();
        }
    }

    private void readDatabase(PrometheusMeterRegistry now) {
        Database database = backlog.database();
        Vitals.Queues queues = database.read(tables -> new Vitals(tables.handle()).queues());
        set(now, Metric.BACKLOG_SIGNALS, backlog.size());
        set(now, Metric.BACKLOG_AGE_SECONDS, queues.oldestSignalSeconds());
        set(now, Metric.TASKS, queues.tasksWaiting(), "state", "waiting");
        set(now, Metric.TASKS, queues.tasksRunning(), "state", "running");
        set(now, Metric.TASK_WAIT_SECONDS, queues.oldestTaskSeconds());
        set(now, Metric.OUTBOX_MESSAGES, queues.outbox());
        set(now, Metric.DEAD_LETTERS_KEPT, queues.deadLetters());
        set(now, Metric.MODEL_TOKENS_TODAY, new ModelCalls(database).tokensToday());
        set(
                now,
                Metric.PAUSED,
                database.read(tables -> tables.pauseSwitch().state()).paused() ? 1 : 0);
        database.read(tables -> new Vitals(tables.handle()).open())
                .forEach(open -> set(
                        now, Metric.INCIDENTS_OPEN, open.count(), "project", open.project(), "stage", open.stage()));
    }

    private static void ifUp(Probe probe, Runnable reading) {
        try {
            if (probe.isUp()) {
                reading.run();
            }
        } catch (RuntimeException e) {
            LOG.warn("This scrape goes without the figures from {}: {}", probe.name(), e.toString());
        }
    }

    private static void set(PrometheusMeterRegistry now, Metric metric, Number value, String... labels) {
        Gauge.builder(metric.id(), () -> value)
                .description(metric.help())
                .tags(labels)
                .register(now);
    }
}
