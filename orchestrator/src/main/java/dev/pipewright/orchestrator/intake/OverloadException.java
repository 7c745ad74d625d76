package dev.pipewright.orchestrator.intake;

import java.time.Duration;

/** No event is taken for now. Nothing of the request was stored, and it should be sent again. */
public final class OverloadException extends RuntimeException {
    public static final Duration RETRY_AFTER = Duration.ofSeconds(5);

    private static final long serialVersionUID = 1L;

    OverloadException(String message) {
        super(message);
    }
}
