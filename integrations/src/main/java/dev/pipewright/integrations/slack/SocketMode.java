package dev.pipewright.integrations.slack;

import com.slack.api.socket_mode.SocketModeClient;
import com.slack.api.socket_mode.impl.SocketModeClientJavaWSImpl;
import com.slack.api.socket_mode.queue.impl.ConcurrentLinkedMessageQueue;
import com.slack.api.socket_mode.request.InteractiveEnvelope;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import java.io.IOException;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Receives interactions over a WebSocket that we open, so that no public address is needed. */
public final class SocketMode implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SocketMode.class);
    private static final Duration HANDOVER = Duration.ofSeconds(10);

    private final SlackApi api;
    private final Function<String, Map<String, Object>> handler;
    private @Nullable SocketModeClient client;
    private boolean closed;
    private volatile Instant handoverEnds = Instant.MIN;

    /** The handler takes a payload and at once gives what to acknowledge it with, which may be empty. */
    public SocketMode(SlackApi api, Function<String, Map<String, Object>> handler) {
        this.api = api;
        this.handler = handler;
    }

    /**
     * Connects unless a ping is answered; to be called at intervals. The SDK's own monitor is not used, since it stops
     * for good once Slack answers a reconnection with an error.
     */
    public void keepOpen() {
        SocketModeClient current = current();
        if (current == null || (!current.verifyConnection() && !isHandingOver())) {
            replace(connect());
        }
    }

    /** When Slack asks for a new connection the SDK opens one. It answers no ping at first, and closing it could lose a click. */
    private boolean isHandingOver() {
        return Instant.now().isBefore(handoverEnds);
    }

    private synchronized @Nullable SocketModeClient current() {
        return client;
    }

    private SocketModeClient connect() {
        try {
            SocketModeClient fresh =
                    new SocketModeClientJavaWSImpl(
                            api.sdk(),
                            api.app().appToken(),
                            api.openSocketAddress(),
                            1,
                            new ConcurrentLinkedMessageQueue(),
                            false,
                            false,
                            0) {
                        @Override
                        public void connectToNewEndpoint() throws IOException {
                            handoverEnds = Instant.now().plus(HANDOVER);
                            super.connectToNewEndpoint();
                        }
                    };
            fresh.addInteractiveEnvelopeListener(envelope -> acknowledge(fresh, envelope));
            fresh.connect();
            return fresh;
        } catch (IOException | URISyntaxException e) {
            throw new OutsideFailureException("Slack gave an address for Socket Mode that cannot be opened.", e);
        }
    }

    private void acknowledge(SocketModeClient through, InteractiveEnvelope envelope) {
        Map<String, Object> acknowledgement = new HashMap<>(Map.of("envelope_id", envelope.getEnvelopeId()));
        try {
            Map<String, Object> answer = handler.apply(String.valueOf(envelope.getPayload()));
            if (!answer.isEmpty()) {
                acknowledgement.put("payload", answer);
            }
        } catch (BadInputException e) {
            LOG.warn("Slack sent something unreadable: {}", e.getMessage());
        }
        through.sendSocketModeResponse(Json.write(acknowledgement));
    }

    private synchronized void replace(@Nullable SocketModeClient fresh) {
        SocketModeClient outdated = closed ? fresh : client;
        client = closed ? null : fresh;
        try {
            if (outdated != null) {
                outdated.close();
            }
        } catch (IOException e) {
            LOG.debug("Could not close the connection to Slack", e);
        }
    }

    @Override
    public synchronized void close() {
        replace(null);
        closed = true;
    }
}
