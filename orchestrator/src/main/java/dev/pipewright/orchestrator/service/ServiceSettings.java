package dev.pipewright.orchestrator.service;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.kafka.Topics;
import dev.pipewright.orchestrator.retention.Periods;
import dev.pipewright.orchestrator.telemetry.Traces;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A service's settings, read and checked before anything is started. */
public final class ServiceSettings {
    private static final int MAX_DAYS = 36_500;
    private static final int MAX_MEGABYTES = 999_999_999;

    private final Limits limits;
    private final Periods periods;
    private final List<String> signalTopics;
    private final int minimumFreeMegabytes;

    private ServiceSettings(Map<String, String> environment) {
        limits = Limits.in(environment);
        periods = new Periods(
                days(Setting.PIPEWRIGHT_KEEP_EVENT_DAYS, environment),
                days(Setting.PIPEWRIGHT_KEEP_EVENT_ID_DAYS, environment),
                days(Setting.PIPEWRIGHT_KEEP_BRANCH_DAYS, environment),
                days(Setting.PIPEWRIGHT_KEEP_CLONE_DAYS, environment));
        signalTopics = signalTopicsIn(environment);
        minimumFreeMegabytes = Setting.PIPEWRIGHT_MIN_FREE_MB
                .numberIn(environment, MAX_MEGABYTES)
                .orElseThrow();
    }

    static ServiceSettings in(Map<String, String> environment) {
        // Needed only on connecting, but a mistake is to be refused before any server starts.
        KafkaSecurity.in(environment);
        return new ServiceSettings(environment);
    }

    /** Reads every setting as a start of the service would. A mistake is a {@link BadInputException}. */
    public static void validate(Map<String, String> environment) {
        in(environment);
        Traces.validate(environment);
        Setting.PIPEWRIGHT_KEEP_SNAPSHOTS.numberIn(environment, Site.MAX_SNAPSHOTS);
        Plugins.registry(environment);
    }

    Limits limits() {
        return limits;
    }

    Periods periods() {
        return periods;
    }

    /** Our own topic for events, and those that the settings add. */
    List<String> signalTopics() {
        return signalTopics;
    }

    int minimumFreeMegabytes() {
        return minimumFreeMegabytes;
    }

    private static Duration days(Setting setting, Map<String, String> environment) {
        return Duration.ofDays(setting.numberIn(environment, MAX_DAYS).orElseThrow());
    }

    private static List<String> signalTopicsIn(Map<String, String> environment) {
        List<String> added = Setting.PIPEWRIGHT_TOPICS
                .in(environment)
                .map(names -> List.of(names.split("\\s*,\\s*")))
                .orElse(List.of());
        for (String topic : added) {
            if (!topic.matches("[\\w.-]{1,249}") || (Topics.ALL.contains(topic) && !topic.equals(Topics.SIGNALS))) {
                throw new BadInputException(
                        Setting.PIPEWRIGHT_TOPICS + " names '" + topic + "', which cannot be a topic of events");
            }
        }
        return Stream.concat(Stream.of(Topics.SIGNALS), added.stream())
                .distinct()
                .toList();
    }
}
