package dev.pipewright.orchestrator.monitoring;

/** All that a standing service tells of itself. */
public record Monitor(Health health, Pulse pulse, Counters counters, Gauges gauges) {
    public String scrape() {
        return gauges.scrape() + counters.scrape();
    }
}
