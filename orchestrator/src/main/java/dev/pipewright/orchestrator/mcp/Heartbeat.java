package dev.pipewright.orchestrator.mcp;

import java.time.Duration;
import reactor.core.publisher.Flux;

/** Clients and proxies give up on a call that stays silent. */
final class Heartbeat {
    private static final Duration INTERVAL = Duration.ofSeconds(10);

    private Heartbeat() {}

    /** The messages, and between them {@code beat} at intervals. */
    static Flux<String> among(Flux<String> messages, String beat) {
        return messages.publish(shared -> shared.mergeWith(
                Flux.interval(INTERVAL).onBackpressureDrop().map(tick -> beat).takeUntilOther(shared.then())));
    }
}
