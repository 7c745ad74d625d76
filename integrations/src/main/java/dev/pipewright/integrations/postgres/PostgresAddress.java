package dev.pipewright.integrations.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.postgresql.Driver;

/** A server, a database and how to sign in. Credentials are kept out of the URL, which the driver logs and quotes. */
public final class PostgresAddress {
    private static final Pattern URL =
            Pattern.compile("(?:jdbc:)?postgres(?:ql)?://(?:(?<user>[^:/?@\\[]*)(?::(?<password>[^?]*))?@)?"
                    + "(?<hosts>[\\w.:,\\[\\]-]+)(?:/(?<database>[^?@]*))?(?:\\?(?<query>.*))?");

    private static final Pattern HOST = Pattern.compile("(?:[\\w.-]+|\\[[\\w.:]+])(?::0*([1-9]\\d{0,4}))?");
    private static final int MAX_PORT = 65_535;

    private final String hosts;
    private final String database;
    private final Map<String, String> settings;

    /** The settings are the JDBC driver's, such as {@code user}, {@code password} and {@code sslmode}. */
    public PostgresAddress(String hosts, String database, Map<String, String> settings) {
        this.hosts = hosts;
        this.database = database;
        this.settings = Map.copyOf(settings);
    }

    /** Reads a {@code postgresql://} or {@code jdbc:postgresql://} URL. */
    public static PostgresAddress parse(String url) {
        Matcher parts = URL.matcher(url.strip());
        // A password with a bare '?' would pass for a port, and be quoted in errors.
        if (!parts.matches()
                || !Stream.of(parts.group("hosts").split(",", -1)).allMatch(PostgresAddress::isHostAndPort)) {
            throw new BadInputException(
                    "A PostgreSQL connection is written postgresql://user:password@host:port/database,"
                            + " with special characters percent-encoded.");
        }
        boolean jdbc = url.strip().startsWith("jdbc:");
        Map<String, String> settings = new HashMap<>();
        for (String name : List.of("user", "password")) {
            if (parts.group(name) != null) {
                settings.put(name, decode(parts.group(name), false));
            }
        }
        for (String pair : requireNonNullElse(parts.group("query"), "").split("&", -1)) {
            int equals = pair.indexOf('=');
            if (equals > 0) {
                settings.put(pair.substring(0, equals), decode(pair.substring(equals + 1), jdbc));
            }
        }
        return new PostgresAddress(
                parts.group("hosts"), decode(requireNonNullElse(parts.group("database"), ""), jdbc), settings);
    }

    private static boolean isHostAndPort(String text) {
        Matcher parts = HOST.matcher(text);
        return parts.matches() && (parts.group(1) == null || Integer.parseInt(parts.group(1)) <= MAX_PORT);
    }

    private static String decode(String text, boolean plusIsSpace) {
        try {
            return URLDecoder.decode(plusIsSpace ? text : text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException bareSign) {
            return text;
        }
    }

    public String jdbcUrl() {
        return "jdbc:postgresql://" + hosts + "/" + URLEncoder.encode(database, UTF_8);
    }

    /** The driver's settings, credentials included. */
    public Properties properties() {
        Properties properties = new Properties();
        properties.setProperty("ApplicationName", "pipewright");
        properties.setProperty("loginTimeout", "30");
        properties.setProperty("tcpKeepAlive", "true");
        properties.putAll(settings);
        return properties;
    }

    public Connection connect() {
        try {
            Connection connection = new Driver().connect(jdbcUrl(), properties());
            return requireNonNull(connection, "the driver takes its own URLs");
        } catch (SQLException e) {
            String message = "Cannot connect to PostgreSQL at " + this + ": " + e.getMessage();
            String state = requireNonNullElse(e.getSQLState(), "");
            if (state.startsWith("28") || state.equals("3D000")) {
                throw new BadInputException(message, e);
            }
            throw new OutsideFailureException(message, e);
        }
    }

    @Override
    public String toString() {
        return hosts + "/" + database;
    }
}
