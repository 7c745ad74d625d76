package dev.pipewright.integrations.mcp;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.Yaml;
import dev.pipewright.integrations.files.SourceText;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the operator's list of MCP servers. */
final class ServersFile {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)\\}");
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(30);

    /** Shorter values are no credentials, and hiding them would garble answers. */
    private static final int SHORTEST_SECRET = 8;

    private final Path folder;
    private final Map<String, String> environment;
    private final List<String> substituted = new ArrayList<>();

    private ServersFile(Path folder, Map<String, String> environment) {
        this.folder = folder;
        this.environment = environment;
    }

    static List<ServerEntry> read(Path file, Map<String, String> environment) {
        String text;
        try {
            text = SourceText.decode(Files.readAllBytes(file)).text();
        } catch (IOException e) {
            throw new BadInputException(
                    "Cannot read %s (%s): %s".formatted(file, McpSetting.PIPEWRIGHT_MCP_SERVERS, e), e);
        }
        if (text.lines().allMatch(line -> line.isBlank() || line.strip().startsWith("#"))) {
            return List.of();
        }
        Yaml servers =
                Yaml.parse(file.toString(), text).entries(List.of("servers")).get("servers");
        Path folder = requireNonNull(file.toAbsolutePath().getParent());
        return servers == null
                ? List.of()
                : servers.entries().values().stream()
                        .map(server -> new ServersFile(folder, environment).entry(server))
                        .toList();
    }

    private ServerEntry entry(Yaml server) {
        if (!server.name().matches("[a-z][a-z0-9-]{0,23}")) {
            throw server.mistake(
                    "a server's name is up to 24 lower-case letters, digits and hyphens, not '" + server.name() + "'");
        }
        boolean isProgram = server.optional("command").isPresent();
        if (isProgram == server.optional("url").isPresent()) {
            throw server.mistake(server.name() + " needs either 'command' or 'url'");
        }
        server.entries(
                isProgram
                        ? List.of("command", "env", "timeout", "allow")
                        : List.of("url", "headers", "timeout", "allow"));
        Endpoint endpoint = isProgram ? program(server) : http(server);
        Map<String, List<String>> allowed = new TreeMap<>();
        server.optional("allow")
                .ifPresent(allow -> allow.entries()
                        .forEach((role, tools) -> allowed.put(role.toLowerCase(Locale.ROOT), tools.texts())));
        return new ServerEntry(
                server.name(),
                endpoint,
                server.optional("timeout").map(timeout -> timeout.duration(1)).orElse(USUAL_TIMEOUT),
                allowed,
                substituted.stream()
                        .filter(value -> value.length() >= SHORTEST_SECRET && !value.startsWith("/"))
                        .toList());
    }

    private Endpoint program(Yaml server) {
        List<String> command =
                server.required("command").items().stream().map(this::expand).toList();
        if (command.isEmpty() || command.get(0).isBlank()) {
            throw server.required("command").mistake("command needs a program");
        }
        Map<String, String> variables = values(server, "env");
        if (variables.keySet().stream().anyMatch(name -> !name.matches("\\w+"))) {
            throw server.required("env").mistake("the names under env are letters, digits and underscores");
        }
        return new Endpoint.Program(command, folder, variables);
    }

    private Endpoint http(Yaml server) {
        Yaml url = server.required("url");
        URI address;
        try {
            address = new URI(expand(url).strip());
            HttpRequest.newBuilder(address);
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw url.mistake("url must be an http or https address");
        }
        Map<String, String> headers = values(server, "headers");
        headers.forEach((name, value) -> {
            try {
                HttpRequest.newBuilder().header(name, value);
            } catch (IllegalArgumentException e) {
                throw server.required("headers").mistake("the header " + name + " cannot be sent as it is given");
            }
        });
        return new Endpoint.Http(address, headers);
    }

    private Map<String, String> values(Yaml server, String key) {
        Map<String, String> values = new HashMap<>();
        server.optional(key)
                .ifPresent(given -> given.entries().forEach((name, value) -> values.put(name, expand(value))));
        return values;
    }

    private String expand(Yaml value) {
        return VARIABLE.matcher(value.text()).replaceAll(variable -> {
            String found = environment.get(variable.group(1));
            if (found == null) {
                throw value.mistake("the environment has no " + variable.group(1));
            }
            substituted.add(found.strip());
            return Matcher.quoteReplacement(found.strip());
        });
    }
}
