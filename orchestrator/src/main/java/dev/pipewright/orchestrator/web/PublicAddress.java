package dev.pipewright.orchestrator.web;

import dev.pipewright.events.BadInputException;
import dev.pipewright.orchestrator.service.Setting;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where browsers find the service, which behind a proxy is not where it listens.
 *
 * @param origin such as {@code https://data.example.com}; empty if no address is set
 * @param path what comes before our own paths: empty, or such as {@code /pipewright}
 */
public record PublicAddress(String origin, String path) {
    /** Under one of these paths, a request cannot be told from one that has lost its prefix already. */
    private static final Set<String> OUR_OWN = Set.of(
            "/api",
            "/assets",
            "/dead-letters",
            "/incidents",
            "/investigate",
            "/live",
            "/mcp",
            "/migrations",
            "/q",
            "/resume",
            "/sign-in",
            "/sign-out");

    public static PublicAddress in(Map<String, String> environment) {
        return Setting.PIPEWRIGHT_URL.in(environment).map(PublicAddress::parse).orElse(new PublicAddress("", ""));
    }

    private static PublicAddress parse(String url) {
        Matcher parts = Pattern.compile("(?i)(https?://[^/?#@\\s]+)((?:/[\\w.~%-]+)*)/*")
                .matcher(url);
        if (!parts.matches()) {
            throw new BadInputException(
                    "PIPEWRIGHT_URL must be an address such as https://data.example.com/pipewright, without a login or query");
        }
        return new PublicAddress(parts.group(1).toLowerCase(Locale.ROOT), parts.group(2));
    }

    boolean isSecure() {
        return origin.startsWith("https:");
    }

    /** A request's target without our path before it, where the proxy has left that on. */
    Optional<String> withoutPath(String target) {

        if (path.isEmpty() || OUR_OWN.contains(path) || !target.startsWith(path)) {
            return Optional.empty();
        }
        String rest = target.substring(path.length());
        if (rest.isEmpty() || rest.startsWith("?")) {
            return Optional.of("/" + rest);
        }
        return rest.startsWith("/") ? Optional.of(rest) : Optional.empty();
    }
}
