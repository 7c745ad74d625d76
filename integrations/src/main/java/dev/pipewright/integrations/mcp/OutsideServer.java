package dev.pipewright.integrations.mcp;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import io.modelcontextprotocol.modern.client.McpResponseLostException;
import io.modelcontextprotocol.modern.client.McpTimeoutException;
import io.modelcontextprotocol.modern.client.transport.McpHttpStatusException;
import java.net.ConnectException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One configured server. It is connected when first needed, and again after its line broke. */
final class OutsideServer implements AutoCloseable {
    /** So that a server that is down does not make every agent wait for it. */
    static final Duration REST = Duration.ofMinutes(1);

    record Line(Connection connection, List<Connection.Offer> offers) {}

    private final ServerEntry entry;
    private final Clock clock;
    private @Nullable Line line;
    private Instant nextTry = Instant.MIN;
    private String trouble = "";

    OutsideServer(ServerEntry entry, Clock clock) {
        this.entry = entry;
        this.clock = clock;
    }

    ServerEntry entry() {
        return entry;
    }

    synchronized Line line() {
        if (line != null) {
            return line;
        }
        if (clock.instant().isBefore(nextTry)) {
            throw new OutsideFailureException(trouble);
        }
        Connection connection = null;
        try {
            connection = Connection.open(entry.endpoint(), entry.timeout());
            line = new Line(connection, connection.tools());
            return line;
        } catch (RuntimeException e) {
            if (connection != null) {
                connection.close();
            }
            nextTry = clock.instant().plus(REST);
            trouble = describe(e);
            throw new OutsideFailureException(trouble, e);
        }
    }

    /** Never sent twice: the first may have had its effect. */
    Connection.Answer call(String tool, Map<String, Object> arguments) {
        Line used = line();
        try {
            return used.connection().call(tool, arguments);
        } catch (RuntimeException e) {
            hangUp(used);
            throw new OutsideFailureException(describe(e), e);
        }
    }

    private synchronized void hangUp(Line broken) {
        if (broken.equals(line)) {
            line = null;
            broken.connection().close();
        }
    }

    private String describe(Throwable failure) {
        String what = "failed: " + failure.getMessage();
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof McpTimeoutException || cause instanceof TimeoutException) {
                what = "did not answer within " + Words.count(entry.timeout().toSeconds(), "second");
            } else if (cause instanceof McpHttpStatusException status) {
                what = "answered with HTTP status " + status.statusCode();
            } else if (cause instanceof ConnectException) {
                what = "cannot be reached";
            } else if (cause instanceof McpResponseLostException) {
                what = "stopped before it answered";
            }
        }
        return Words.shorten(entry.redact(Words.oneLine("The MCP server " + entry.name() + " " + what)), 300);
    }

    @Override
    public synchronized void close() {
        nextTry = Instant.MAX;
        trouble = "Pipewright is stopping";
        if (line != null) {
            hangUp(line);
        }
    }
}
