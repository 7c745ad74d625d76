package dev.pipewright.agents.migration;

import java.util.List;

/** A variant, and what it gave. */
record Candidate(Variant variant, Trial trial) {
    List<Option> applied() {
        return variant.applied();
    }
}
