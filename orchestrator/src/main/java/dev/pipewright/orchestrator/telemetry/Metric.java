package dev.pipewright.orchestrator.telemetry;

import java.util.Locale;

/** Every metric of ours, with the help text that Prometheus shows. Micrometer adds {@code _total} to a counter's name, and {@code _seconds} to a timer's. */
public enum Metric {
    EVENTS_ACCEPTED("Events that were new"),
    EVENTS_DUPLICATES("Events that were known already"),
    EVENTS_REFUSED("Requests that got 429"),
    DEAD_LETTERS("Kafka messages that could not be read"),
    OUTCOMES("Incidents that reached an outcome"),
    TIME_TO_REQUEST("From an incident's opening to its first merge request"),
    TASK_DURATION("Each try of a task"),
    TASK_FAILURES("Tasks that were given up"),
    MODEL_CALLS("Calls of a language model"),
    MODEL_TOKENS("Tokens sent to and received from language models"),

    DEPENDENCY_UP("1 while the dependency works"),
    DISK_FREE_BYTES("Room on the data folder's disk"),
    KAFKA_LAG("Records that have not been read"),
    BACKLOG_SIGNALS("Signals that are accepted but not grouped"),
    BACKLOG_AGE_SECONDS("The age of the oldest signal that is not grouped"),
    TASKS("Tasks that are waiting or running"),
    TASK_WAIT_SECONDS("How long the oldest waiting task has been due"),
    OUTBOX_MESSAGES("Messages owed to Kafka"),
    INCIDENTS_OPEN("Open incidents"),
    DEAD_LETTERS_KEPT("Dead letters that have not been replayed"),
    MODEL_TOKENS_TODAY("Tokens since midnight UTC"),
    PAUSED("1 while the agents are paused");

    private final String help;

    Metric(String help) {
        this.help = help;
    }

    /** In Micrometer's spelling. */
    public String id() {
        return "pipewright." + name().toLowerCase(Locale.ROOT).replace('_', '.');
    }

    public String help() {
        return help;
    }
}
