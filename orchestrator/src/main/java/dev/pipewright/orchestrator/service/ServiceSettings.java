package dev.pipewright.orchestrator.service;

import dev.pipewright.orchestrator.retention.Periods;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;

/** Reads the settings as a start of the service would, without starting it. */
public final class ServiceSettings {
    private static final int MAX_DAYS = 36_500;

    private ServiceSettings() {}

    static Periods periods(Map<String, String> environment) {
        Function<Setting, Duration> days = setting ->
                Duration.ofDays(setting.numberIn(environment, MAX_DAYS).orElseThrow());
        return new Periods(
                days.apply(Setting.PIPEWRIGHT_KEEP_EVENT_DAYS),
                days.apply(Setting.PIPEWRIGHT_KEEP_EVENT_ID_DAYS),
                days.apply(Setting.PIPEWRIGHT_KEEP_BRANCH_DAYS),
                days.apply(Setting.PIPEWRIGHT_KEEP_CLONE_DAYS));
    }

    /** A mistake is a {@link BadInputException}. */
    public static void validate(Map<String, String> environment) {
        Limits.in(environment);
        KafkaSecurity.in(environment);
        periods(environment);
        Setting.PIPEWRIGHT_KEEP_SNAPSHOTS.numberIn(environment, Site.MAX_SNAPSHOTS);
        Servers.signalTopics(environment);
        Plugins.registry(environment);
    }
}
