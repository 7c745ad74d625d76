package dev.pipewright.orchestrator.faults;

import java.util.List;
import java.util.Set;

/**
 * All that has appeared since a run began, so that a late duplicate of an earlier run's shows too. Lessons are left out,
 * apart from their messages.
 *
 * @param proof of the fix that is to be merged; empty if none is
 * @param accepted the events that HTTP or Kafka acknowledged
 * @param unfinished rows of work that is still to do, and branches, processes and files that should be gone
 */
record Evidence(
        String proof,
        Set<String> accepted,
        List<Signal> signals,
        List<Incident> incidents,
        List<Item> requests,
        List<Item> issues,
        List<Post> posts,
        List<String> unfinished) {
    record Signal(String event, String incident) {}

    record Incident(String id, String stage, String proof) {}

    /** On the forge. {@code name} is a request's branch, or an issue's title. */
    record Item(String name, boolean isOpen, boolean isMerged, List<String> comments) {}

    /** In Slack. */
    record Post(String marker, boolean startsAThread, boolean hasButtons) {}
}
