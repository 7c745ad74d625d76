package dev.pipewright.orchestrator.service;

import java.util.Map;

/** Reads the settings as a start of the service would, without starting it. */
public final class ServiceSettings {
    private ServiceSettings() {}

    /** A mistake is a {@link BadInputException}. */
    public static void validate(Map<String, String> environment) {
        Setting.PIPEWRIGHT_WORKERS.numberIn(environment, Service.MAX_WORKERS);
        Servers.signalTopics(environment);
        Plugins.registry(environment);
    }
}
