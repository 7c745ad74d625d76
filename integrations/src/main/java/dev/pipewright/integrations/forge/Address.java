package dev.pipewright.integrations.forge;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.Variable;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a hosted repository is.
 *
 * @param server as the settings give it, so that a token goes nowhere else
 * @param path such as {@code owner/name}
 */
public record Address(URI server, String path) {
    private static final Pattern URL = Pattern.compile(
            "(?:(?<scheme>[a-zA-Z+]+)://(?:[^/]*@)?(?<host>[\\w.-]+)(?::(?<port>\\d{1,5}))?/|[\\w.-]+@(?<sshHost>[\\w.-]+):/?)(?<path>.+?)(?:\\.git)?/*");

    private static final Pattern PATH = Pattern.compile("\\.?\\w[\\w.-]*(/[.-]?\\w[\\w.-]*)+");

    /** The server's address in this setting, which has a default. */
    public static URI serverIn(Variable setting, Map<String, String> environment) {
        String url = setting.in(environment).orElseThrow().replaceFirst("(/api/v\\d)?/*$", "");
        if (!url.matches("https?://[a-zA-Z0-9][a-zA-Z0-9.-]*(:\\d{1,5})?(/[\\w.-]+)*")
                || URI.create(url).getHost() == null) {
            throw new BadInputException(
                    setting.name() + " must be the server's address without a password, such as " + setting.fallback());
        }
        return URI.create(url);
    }

    /** Empty unless the clone URL, for HTTP or SSH, is on this server. */
    public static Optional<Address> of(String repo, URI server) {
        Matcher url = URL.matcher(repo);
        if (!url.matches()) {
            return Optional.empty();
        }
        String scheme = requireNonNullElse(url.group("scheme"), "ssh").toLowerCase(Locale.ROOT);
        String host = url.group("host") != null ? url.group("host") : url.group("sshHost");
        boolean isHttp = scheme.startsWith("http");
        String prefix = isHttp ? server.getPath() + "/" : "/";
        String path = "/" + url.group("path");
        int port = url.group("port") == null ? -1 : Integer.parseInt(url.group("port"));
        if (!host.equalsIgnoreCase(server.getHost())
                || !path.startsWith(prefix)
                || (isHttp && unusual(port) != unusual(server.getPort()))) {
            return Optional.empty();
        }
        return Optional.of(path.substring(prefix.length()))
                .filter(PATH.asMatchPredicate())
                .map(found -> new Address(server, found));
    }

    private static int unusual(int port) {
        return port == 80 || port == 443 ? -1 : port;
    }

    public String page() {
        return server + "/" + path;
    }

    public String cloneUrl() {
        return page() + ".git";
    }
}
