package dev.pipewright.orchestrator.service;

import dev.pipewright.integrations.OutsideFailureException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has been started, to be stopped in reverse order even when some of it fails to. */
public final class Resources implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Resources.class);

    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private boolean closed;

    /** Stops with the JVM too, so that Ctrl-C leaves no server behind. */
    public static Resources untilExit() {
        Resources resources = new Resources();
        Runtime.getRuntime().addShutdownHook(new Thread(resources::close, "stop"));
        return resources;
    }

    /** Ctrl-C can come while things are still starting; a latecomer is stopped at once. */
    public synchronized <T extends AutoCloseable> T add(T resource) {
        started.push(resource);
        if (closed) {
            close();
            throw new OutsideFailureException("Stopped while starting");
        }
        return resource;
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!started.isEmpty()) {
            AutoCloseable resource = started.pop();
            try {
                resource.close();
            } catch (Exception e) {
                LOG.warn("Could not stop {}: {}", resource.getClass().getSimpleName(), e.toString());
            }
        }
    }
}
