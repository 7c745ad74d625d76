package dev.pipewright.orchestrator.feedback;

import dev.pipewright.agents.feedback.Decision;
import dev.pipewright.agents.feedback.Decision.Kind;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.TrackedIssue;
import dev.pipewright.orchestrator.storage.Tables;
import dev.pipewright.orchestrator.workflow.Incident;
import dev.pipewright.orchestrator.workflow.Lessons;
import dev.pipewright.orchestrator.workflow.Stage;
import dev.pipewright.orchestrator.workflow.Transition;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts a lesson when people have decided on an incident. The work is the lesson's own, so its failure cannot touch the incident. */
public final class Feedback {
    private Feedback() {}

    /** Call once {@code after} is stored. The event is null where a signal moved the incident. */
    public static void follow(Tables tables, Incident before, Incident after, @Nullable ForgeEvent event) {
        if (before.stage() == after.stage() || Lessons.isLesson(after.id())) {
            return;
        }
        decision(tables, after, event).ifPresent(decision -> {
            Incident lesson = Lessons.about(after, decision);
            tables.apply(new Transition(lesson, List.of(new Job.Learn(decision))));
            tables.incidents().linkLesson(lesson, after);
        });
    }

    private static Optional<Decision> decision(Tables tables, Incident incident, @Nullable ForgeEvent event) {
        if (event instanceof ForgeEvent.RequestMerged) {
            return on(incident, incident.round(), Kind.MERGED, "");
        }
        if (event instanceof ForgeEvent.RequestDeclined declined) {
            return on(incident, incident.round(), Kind.DECLINED, declined.reason());
        }
        if (event instanceof ForgeEvent.IssuesRejected rejected) {
            return on(incident, incident.round(), Kind.REJECTED, rejected.reason());
        }
        return incident.stage() == Stage.RESOLVED
                ? tables.incidents().escalation(incident.id()).flatMap(round -> on(incident, round, Kind.MENDED, ""))
                : Optional.empty();
    }

    private static Optional<Decision> on(Incident incident, Incident.Round round, Kind kind, String reason) {
        List<Finding> findings =
                round.issues().stream().map(TrackedIssue::finding).toList();
        List<String> conversions = round.issues().stream()
                .filter(issue -> issue.finding().knownIssue().equals(ModelConversion.ID))
                .flatMap(issue -> issue.remedies().stream())
                .flatMap(remedy -> remedy.edit() instanceof Remedy.ReadColumn read
                        ? Stream.ofNullable(read.template())
                        : Stream.<String>empty())
                .distinct()
                .toList();
        return Optional.ofNullable(round.base())
                .filter(base -> !findings.isEmpty())
                .map(base -> new Decision(incident.id(), kind, base, findings, reason, conversions));
    }
}
