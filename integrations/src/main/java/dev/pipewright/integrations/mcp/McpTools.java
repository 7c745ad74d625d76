package dev.pipewright.integrations.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.text.Words;
import io.modelcontextprotocol.json.TypeRef;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The tools of outside MCP servers that the operator allows to agents. Safe for several agents at once. */
public final class McpTools implements AutoCloseable {
    /** None of our own tools begins with this. */
    public static final String PREFIX = "mcp_";

    static final int MAX_ANSWER = 16_000;

    private static final Logger LOG = LoggerFactory.getLogger(McpTools.class);
    private static final int MAX_NAME = 64;
    private static final int MAX_DESCRIPTION = 1_000;
    private static final int MAX_SCHEMA = 8_000;

    private final List<OutsideServer> servers;

    McpTools(List<ServerEntry> entries, Clock clock) {
        servers = entries.stream().map(entry -> new OutsideServer(entry, clock)).toList();
    }

    /** Reads the operator's file, if one is named, and refuses a bad one. It starts and connects nothing yet. */
    public static McpTools of(Map<String, String> environment) {
        return new McpTools(
                McpSetting.PIPEWRIGHT_MCP_SERVERS
                        .in(environment)
                        .map(file -> ServersFile.read(Path.of(file), environment))
                        .orElse(List.of()),
                Clock.systemUTC());
    }

    /** For an agent, by its name. A server that is down gives no tools; their answers are untrusted text. */
    public List<Tool> forRole(String role) {
        List<Tool> tools = new ArrayList<>();
        for (OutsideServer server : servers) {
            List<String> allowed = server.entry().allowedTo(role);
            try {
                if (!allowed.isEmpty()) {
                    usable(server).values().stream()
                            .filter(offer -> allowed.contains(offer.name()))
                            .forEach(offer -> tools.add(tool(server, offer)));
                }
            } catch (OutsideFailureException e) {
                LOG.warn("{}; {} goes on without its tools", e.getMessage(), role);
            }
        }
        return tools;
    }

    /** Connects to each server, and calls nothing. */
    public List<Checkup> checkups() {
        return servers.stream().map(McpTools::checkup).toList();
    }

    private static Checkup checkup(OutsideServer server) {
        String subject = "MCP server " + server.entry().name();
        Set<String> allowed = new TreeSet<>();
        server.entry().allowed().values().forEach(allowed::addAll);
        try {
            Set<String> offered = usable(server).keySet();
            List<String> missing =
                    allowed.stream().filter(name -> !offered.contains(name)).toList();
            String choice = offered.isEmpty()
                    ? "It offers none."
                    : "Under 'allow', choose from "
                            + Words.list(offered.stream().map(Words::oneLine).toList()) + ".";
            if (!missing.isEmpty()) {
                return Checkup.warning(subject, "It has no usable tool called " + Words.list(missing) + ".", choice);
            }
            return allowed.isEmpty()
                    ? Checkup.warning(subject, "No agent is allowed any of its tools.", choice)
                    : Checkup.ok(
                            subject,
                            "Speaks %s over %s; %s allowed."
                                    .formatted(
                                            server.line().connection().revision(),
                                            server.entry().endpoint(),
                                            Words.count(allowed.size(), "tool")));
        } catch (OutsideFailureException e) {
            return Checkup.failed(
                    subject,
                    e.getMessage() + ".",
                    "Check its entry in the file that " + McpSetting.PIPEWRIGHT_MCP_SERVERS
                            + " names. Agents work on without it.");
        }
    }

    /** A huge schema would use up the prompt, and a name given twice would fail the whole request to the model. */
    private static Map<String, Connection.Offer> usable(OutsideServer server) {
        Map<String, Connection.Offer> usable = new TreeMap<>();
        server.line().offers().stream()
                .filter(offer -> Json.write(offer.schema()).length() <= MAX_SCHEMA)
                .forEach(offer -> usable.putIfAbsent(offer.name(), offer));
        return usable;
    }

    private static Tool tool(OutsideServer server, Connection.Offer offer) {
        Map<String, Object> schema = new LinkedHashMap<>(offer.schema());
        schema.put("type", "object");
        schema.putIfAbsent("properties", Map.of());
        return new Tool(
                name(server.entry().name(), offer.name()),
                Words.shorten(
                        server.entry()
                                .redact("From the outside server "
                                        + server.entry().name() + ". " + offer.description()),
                        MAX_DESCRIPTION),
                Json.write(schema),
                arguments -> call(server, offer.name(), arguments));
    }

    /** Valid for OpenAI and Anthropic. A name that had to be changed ends in a digest, which keeps it distinct. */
    static String name(String server, String tool) {
        String name = PREFIX + server + "_" + tool;
        String plain = name.replaceAll("[^a-zA-Z0-9_-]", "_");
        if (plain.equals(name) && name.length() <= MAX_NAME) {
            return name;
        }
        String digest = "_" + Digest.of(name).substring(0, 8);
        return plain.substring(0, Math.min(plain.length(), MAX_NAME - digest.length())) + digest;
    }

    private static String call(OutsideServer server, String tool, String arguments) {
        JsonNode given = Json.read(arguments.isBlank() ? "{}" : arguments, JsonNode.class);
        if (!given.isObject()) {
            throw new BadInputException("The arguments must be a JSON object");
        }
        Connection.Answer answer;
        try {
            answer = server.call(tool, Connection.JSON.convertValue(given, new TypeRef<Map<String, Object>>() {}));
        } catch (OutsideFailureException e) {
            // As bad input it goes to the model, which can work on; as an outage it would fail the task.
            throw new BadInputException(e.getMessage() + ". Go on without it.", e);
        }
        String text = Words.shorten(server.entry().redact(Words.shorten(answer.text(), 2 * MAX_ANSWER)), MAX_ANSWER);
        if (answer.failed()) {
            throw new BadInputException(text);
        }
        return text;
    }

    @Override
    public void close() {
        servers.forEach(OutsideServer::close);
    }
}
