package dev.pipewright.orchestrator.mcp;

import dev.pipewright.integrations.OutsideFailureException;
import java.time.Duration;

/** The wait between two looks at something that another thread or process is doing. */
final class Pause {
    private Pause() {}

    static void of(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Pipewright is stopping", e);
        }
    }
}
