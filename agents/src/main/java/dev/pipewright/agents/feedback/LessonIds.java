package dev.pipewright.agents.feedback;

import dev.pipewright.events.Digest;

/** A lesson is a proposal to the team's knowledge. It is reviewed as an incident's fix is, and its id tells it apart. */
public final class LessonIds {
    public static final String PREFIX = "lesson-";

    private LessonIds() {}

    /** An incident can be decided on once in a round. */
    public static String of(String incident, int round) {
        return PREFIX + Digest.of(incident + " " + round).substring(0, 8);
    }

    public static boolean isLesson(String id) {
        return id.startsWith(PREFIX);
    }
}
