package dev.pipewright.orchestrator.service;

import dev.pipewright.integrations.config.Variable;

/** The service's settings, each an environment variable. A test holds the manual to this list. */
public enum Setting implements Variable {
    PIPEWRIGHT_TOKEN(""),
    PIPEWRIGHT_APPROVER_TOKEN(""),
    PIPEWRIGHT_HOST("127.0.0.1"),
    PIPEWRIGHT_URL(""),
    PIPEWRIGHT_BRANCH(""),
    PIPEWRIGHT_KAFKA_BOOTSTRAP(""),
    PIPEWRIGHT_KAFKA_PORT(""),
    PIPEWRIGHT_TOPICS(""),
    PIPEWRIGHT_DBT_CLOUD_SECRET(""),
    PIPEWRIGHT_DATABASE_URL(""),
    PIPEWRIGHT_WORKERS("4"),
    PIPEWRIGHT_LEASE_SECONDS("30"),
    PIPEWRIGHT_BACKLOG("100000"),
    PIPEWRIGHT_SNAPSHOT_MB("512"),
    PIPEWRIGHT_KEEP_SNAPSHOTS("2"),
    PIPEWRIGHT_KEEP_EVENT_DAYS("90"),
    PIPEWRIGHT_KEEP_EVENT_ID_DAYS("400"),
    PIPEWRIGHT_KEEP_BRANCH_DAYS("7"),
    PIPEWRIGHT_KEEP_CLONE_DAYS("30"),
    PIPEWRIGHT_MIN_FREE_MB("100"),
    PIPEWRIGHT_LOG_FORMAT("text"),
    PIPEWRIGHT_PLUGINS("");

    private final String fallback;

    Setting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }
}
