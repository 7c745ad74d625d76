package dev.pipewright.orchestrator.web;

import dev.pipewright.orchestrator.monitoring.Health;
import dev.pipewright.orchestrator.monitoring.Monitor;
import dev.pipewright.orchestrator.monitoring.Probe;
import dev.pipewright.orchestrator.web.WebServer.Served;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.List;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;

/** The checks under {@code /q/health}. They need no token, so they name no address and quote no error. */
@Singleton
public class HealthChecks {
    private final Monitor monitor;

    HealthChecks(Served served) {
        this.monitor = served.service().monitor();
    }

    @Produces
    @Readiness
    HealthCheck kafka() {
        return () -> answer(monitor.health().kafka());
    }

    @Produces
    @Readiness
    HealthCheck disk() {
        return () -> answer(monitor.health().disk());
    }

    /** Always up: work waits for these in the database, and events must still come in. */
    @Produces
    @Readiness
    HealthCheck others() {
        return () -> {
            Health health = monitor.health();
            HealthCheckResponseBuilder answer =
                    HealthCheckResponse.named("others").up();
            health.others().forEach((name, well) -> answer.withData(name, well ? "ok" : "failing"));
            return answer.withData("paused", health.isPaused()).build();
        };
    }

    @Produces
    @Liveness
    HealthCheck threads() {
        return () -> {
            List<String> faults = monitor.pulse().faults();
            return answer("threads", faults.isEmpty(), String.join("; ", faults));
        };
    }

    static HealthCheckResponse answer(Probe probe) {
        return answer(probe.name(), probe.isUp(), probe.problem());
    }

    private static HealthCheckResponse answer(String name, boolean isUp, String problem) {
        return isUp
                ? HealthCheckResponse.up(name)
                : HealthCheckResponse.named(name)
                        .down()
                        .withData("problem", problem)
                        .build();
    }
}
