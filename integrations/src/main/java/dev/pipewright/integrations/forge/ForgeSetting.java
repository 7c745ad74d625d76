package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.Variable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The settings of hosted forges. None of them is passed on to a pipeline. */
public enum ForgeSetting implements Variable {
    PIPEWRIGHT_GITHUB_URL("https://github.com"),
    PIPEWRIGHT_GITHUB_TOKEN(""),
    PIPEWRIGHT_GITHUB_APP_ID(""),
    PIPEWRIGHT_GITHUB_APP_KEY(""),
    PIPEWRIGHT_GITHUB_WEBHOOK_SECRET(""),
    PIPEWRIGHT_GITLAB_URL("https://gitlab.com"),
    PIPEWRIGHT_GITLAB_TOKEN(""),
    PIPEWRIGHT_GITLAB_WEBHOOK_SECRET(""),
    PIPEWRIGHT_FORGE_POLL_SECONDS("60");

    private final String fallback;

    ForgeSetting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }

    public static Map<String, String> removedFrom(Map<String, String> environment) {
        Map<String, String> rest = new HashMap<>(environment);
        Stream.of(values()).map(ForgeSetting::name).forEach(rest::remove);
        return rest;
    }

    /** What {@code doctor} says of this webhook secret. */
    public Checkup checkUpAsSecret(String subject, boolean isSet) {
        return isSet
                ? Checkup.ok(subject, "Signed deliveries are accepted.")
                : Checkup.warning(
                        subject,
                        "None is accepted, so what people do is noticed only by polling.",
                        "If the forge can reach this service, set " + name()
                                + " and add a webhook, as docs/forges.md shows.");
    }
}
