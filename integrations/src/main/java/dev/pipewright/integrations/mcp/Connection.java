package dev.pipewright.integrations.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.pipewright.integrations.Release;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper;
import io.modelcontextprotocol.modern.McpException;
import io.modelcontextprotocol.modern.client.McpInvalidResultException;
import io.modelcontextprotocol.modern.client.McpResponseLostException;
import io.modelcontextprotocol.modern.client.McpTimeoutException;
import io.modelcontextprotocol.modern.client.transport.McpHttpStatusException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** An open line to one MCP server, in whichever revision of the protocol it speaks. */
public interface Connection extends AutoCloseable {
    McpJsonMapper JSON = new JacksonMcpJsonMapper(new ObjectMapper());
    String NAME = "pipewright";
    String VERSION = Release.VERSION;
    int MAX_MESSAGE_BYTES = 4 << 20;

    record Offer(String name, String description, Map<String, Object> schema) {}

    record Answer(String text, boolean failed) {
        /** Every revision writes a tool's result in the same way. */
        static Answer of(Object result) {
            JsonNode fields = JSON.convertValue(result, JsonNode.class);
            List<String> parts = new ArrayList<>();
            for (JsonNode part : fields.path("content")) {
                JsonNode text = part.has("text") ? part.get("text") : part.at("/resource/text");
                parts.add(
                        text.isTextual()
                                ? text.asText()
                                : "(" + part.path("type").asText() + " content left out)");
            }
            if (parts.isEmpty() && fields.hasNonNull("structuredContent")) {
                parts.add(fields.get("structuredContent").toString());
            }
            return new Answer(String.join("\n", parts), fields.path("isError").asBoolean());
        }
    }

    /** Asks in the current revision, and shakes hands in an earlier one with a server that does not understand. */
    static Connection open(Endpoint endpoint, Duration timeout) {
        try {
            return new CurrentConnection(endpoint, timeout);
        } catch (McpException | McpInvalidResultException notUnderstood) {
            return new HandshakeConnection(endpoint, timeout);
        } catch (McpResponseLostException | McpTimeoutException silence) {
            if (endpoint instanceof Endpoint.Http) {
                throw silence;
            }
            // Programs on earlier Python SDKs die of a method that they do not know.
            try {
                return new HandshakeConnection(endpoint, timeout);
            } catch (RuntimeException again) {
                silence.addSuppressed(again);
                throw silence;
            }
        } catch (McpHttpStatusException refusal) {
            if (refusal.statusCode() / 100 != 4 || Set.of(401, 403, 429).contains(refusal.statusCode())) {
                throw refusal;
            }
            return new HandshakeConnection(endpoint, timeout);
        }
    }

    String revision();

    List<Offer> tools();

    /** The server's own refusal is an answer; only a broken line is thrown. */
    Answer call(String tool, Map<String, Object> arguments);

    @Override
    void close();
}
