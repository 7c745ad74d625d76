package dev.pipewright.orchestrator.service;

import dev.pipewright.orchestrator.retention.Periods;
import dev.pipewright.orchestrator.telemetry.Traces;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;

/** Reads the settings as a start of the service would, without starting it. */
public final class ServiceSettings {
    private static final int MAX_DAYS = 36_500;
    private static final int MAX_MEGABYTES = 999_999_999;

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

    static int minimumFreeMegabytes(Map<String, String> environment) {
        return Setting.PIPEWRIGHT_MIN_FREE_MB
                .numberIn(environment, MAX_MEGABYTES)
                .orElseThrow();
    }

    /** A mistake is a {@link BadInputException}. */
    public static void validate(Map<String, String> environment) {
        Limits.in(environment);
        KafkaSecurity.in(environment);
        periods(environment);
        minimumFreeMegabytes(environment);
        Traces.validate(environment);
        Setting.PIPEWRIGHT_KEEP_SNAPSHOTS.numberIn(environment, Site.MAX_SNAPSHOTS);
        Servers.signalTopics(environment);
        Plugins.registry(environment);
    }
}
