package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.text.Words;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;

/** What {@code doctor} says of a hosted forge, in the same words for each. {@code token} is the setting that holds its token. */
public record HostCheckups(Host host, ForgeSetting token) {
    private static final int EXPIRY_WARNING_DAYS = 14;
    private static final String PERMISSIONS = "permissions";

    public Checkup signedIn() {
        return Checkup.ok(host.name() + " " + host.address().path(), "Signed in as " + host.self() + ".");
    }

    /** {@code expiry} starts with the day on which the token ends, and is empty if it never does. */
    public Checkup permitted(String detail, String expiry) {
        String day = expiry.replaceFirst("[ T].*", "");
        boolean endsSoon = day.matches("\\d{4}-\\d\\d-\\d\\d")
                && LocalDate.parse(day).isBefore(LocalDate.now(ZoneOffset.UTC).plusDays(EXPIRY_WARNING_DAYS));
        return endsSoon
                ? Checkup.warning(
                        about(PERMISSIONS),
                        "The token expires on " + day + ".",
                        "Rotate it, and restart with the new one in " + token + ".")
                : Checkup.ok(about(PERMISSIONS), detail);
    }

    public Checkup forbidden(String detail, String remedy) {
        return Checkup.failed(about(PERMISSIONS), detail, remedy);
    }

    public Checkup lacksRole(String role) {
        return forbidden(host.self() + " has no write access.", "Give that account the role " + role + ".");
    }

    public Checkup lacksScope(String scope) {
        return forbidden("The token lacks the scope " + scope + ".", "Put a token with that scope in " + token + ".");
    }

    public Checkup features(List<String> turnedOff, String settingsPage) {
        return turnedOff.isEmpty()
                ? Checkup.ok(about("issues"), "Turned on.")
                : Checkup.failed(
                        about("issues"),
                        "The repository has no " + Words.list(turnedOff) + ".",
                        "Turn them on under " + settingsPage + ".");
    }

    public Checkup protection(String branch, boolean isProtected, String settingsPage) {
        return isProtected
                ? Checkup.ok(
                        about("protection"),
                        branch + " is protected. An approval merges only if its rules let " + host.self() + " merge.")
                : Checkup.warning(
                        about("protection"),
                        branch + " is not protected, so one approval by anyone with write access merges a fix.",
                        "Protect it under " + settingsPage + " if you want more.");
    }

    public Checkup webhook(ForgeSetting secret, boolean isSet) {
        return secret.checkUpAsSecret(about("webhook"), isSet);
    }

    private String about(String topic) {
        return host.name() + " " + host.address().path() + ": " + topic;
    }
}
