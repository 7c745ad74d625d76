package dev.pipewright.orchestrator.retention;

import java.time.Duration;

/** How long things are kept once nothing open needs them. */
public record Periods(Duration events, Duration eventIds, Duration branches, Duration clones) {}
