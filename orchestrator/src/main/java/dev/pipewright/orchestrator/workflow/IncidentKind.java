package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.feedback.LessonIds;
import dev.pipewright.agents.migration.run.MigrationIds;
import java.util.Locale;

/** What is stored and reviewed like an incident, so that there is one review flow. Its id tells which it is. */
public enum IncidentKind {
    /** A fault: {@link Workflow}. */
    INCIDENT,
    /** A proposal to the team's knowledge: {@link Lessons}. */
    LESSON,
    /** {@link Migrations}. */
    MIGRATION,
    /** A migration's script that needs work: {@link ScriptCases}. */
    SCRIPT;

    public static IncidentKind of(String id) {
        if (MigrationIds.isEither(id)) {
            return MigrationIds.isCase(id) ? SCRIPT : MIGRATION;
        }
        return LessonIds.isLesson(id) ? LESSON : INCIDENT;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
