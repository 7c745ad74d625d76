package dev.pipewright.orchestrator.slack;

/**
 * What a button stands for: the fix that the person had before them. A commit can be proven on one base and only a
 * draft on the next, so the standing is part of it.
 */
record Ballot(String incident, String commit, String standing) {
    static final String APPROVE = "approve";
    static final String DECLINE = "decline";
    static final String CLOSE = "close";

    static Ballot of(Story story) {
        return new Ballot(story.id(), story.commit(), story.standing().name());
    }

    static Ballot read(String value) {
        String[] parts = value.split(" ", -1);
        return parts.length == 3 ? new Ballot(parts[0], parts[1], parts[2]) : new Ballot("", "", "");
    }

    String value() {
        return String.join(" ", incident, commit, standing);
    }
}
