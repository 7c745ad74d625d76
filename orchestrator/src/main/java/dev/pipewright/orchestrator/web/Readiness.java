package dev.pipewright.orchestrator.web;

import dev.pipewright.orchestrator.monitoring.Probe;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;

/** Ready means first that an event can be made durable. {@link HealthChecks} has the rest. */
@org.eclipse.microprofile.health.Readiness
@Singleton
public class Readiness implements HealthCheck {
    private final Probe database;

    Readiness(Served served) {
        this.database = served.service().monitor().health().database();
    }

    @Override
    public HealthCheckResponse call() {
        return HealthChecks.answer(database);
    }
}
