package dev.pipewright.orchestrator.workflow;

import org.jspecify.annotations.Nullable;

/** A node of a project. A job or dataset that no repository has code for counts as a node of the first. */
public record Place(String project, String node) {
    /** As a reader of that project's incident should see it. */
    public String seenFrom(String other) {
        return project.equals(other) ? node : project + "/" + node;
    }

    /** Written out, since grouping calls it many times for each signal and the generated one is slow. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Place place && node.equals(place.node) && project.equals(place.project);
    }

    @Override
    public int hashCode() {
        return 31 * project.hashCode() + node.hashCode();
    }
}
