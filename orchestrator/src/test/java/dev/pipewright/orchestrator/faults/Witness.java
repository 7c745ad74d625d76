package dev.pipewright.orchestrator.faults;

import dev.pipewright.orchestrator.standins.Ticket;
import dev.pipewright.orchestrator.workflow.Lessons;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads what the database, the forge and Slack have gained since it was made. */
final class Witness {
    private static final String UNFINISHED = """
        select 'signal ' || id from signals where not grouped
        union all select 'task ' || job from tasks
        union all select 'forge event ' || payload from forge_events
        union all select 'message for ' || topic from outbox
        union all select 'news of ' || id from incidents where news <> told
        union all select 'change to item ' || id from forge_items where wanted > sent""";

    private final Rig rig;
    private final int requestsBefore;
    private final int issuesBefore;
    private final int postsBefore;
    private final List<String> lastRows;

    Witness(Rig rig) throws IOException, SQLException {
        this.rig = rig;
        requestsBefore = rig.forge.requests().size();
        issuesBefore = rig.forge.issues().size();
        postsBefore = rig.slack.all().size();
        lastRows = rig.rows(
                        "select (select coalesce(max(seq), 0) from incidents), (select coalesce(max(id), 0) from signals)")
                .get(0);
    }

    Evidence evidence(String proof, Set<String> accepted) throws IOException, SQLException {
        List<String> unfinished = new ArrayList<>(unfinishedWork());
        rig.forge.git.repository().branches("pipewright/").stream()
                .filter(branch -> !isALessons(branch))
                .forEach(unfinished::add);
        unfinished.addAll(Leftovers.whileRunning(rig));
        return new Evidence(
                proof,
                accepted,
                signals(),
                incidents(),
                requests().stream()
                        .map(request -> item(request.branch, request))
                        .toList(),
                rig.forge.issues().stream()
                        .skip(issuesBefore)
                        .map(issue -> item(issue.title, issue))
                        .toList(),
                posts(),
                unfinished);
    }

    List<String> unfinishedWork() throws IOException, SQLException {
        return rig.rows(UNFINISHED).stream().map(row -> row.get(0)).toList();
    }

    List<Evidence.Signal> signals() throws IOException, SQLException {
        return rig
                .rows(
                        "select event_id, incident from signals join inbox on key = event_key where grouped and id > ?::bigint",
                        lastRows.get(1))
                .stream()
                .map(row -> new Evidence.Signal(row.get(0), row.get(1)))
                .toList();
    }

    List<Evidence.Incident> incidents() throws IOException, SQLException {
        return rig
                .rows(
                        "select id, stage, state::json #>> '{result,proof}' from incidents where seq > ?::bigint order by seq",
                        lastRows.get(0))
                .stream()
                .filter(row -> !Lessons.isLesson(row.get(0)))
                .map(row -> new Evidence.Incident(row.get(0), row.get(1), row.get(2)))
                .toList();
    }

    List<Ticket> requests() {
        return rig.forge.requests().stream()
                .skip(requestsBefore)
                .filter(request -> !isALessons(request.branch))
                .toList();
    }

    List<Evidence.Post> posts() {
        return rig.slack.all().stream()
                .skip(postsBefore)
                .map(message -> new Evidence.Post(
                        message.metadata().at("/event_payload/marker").asText(),
                        message.thread().isEmpty(),
                        message.buttons().contains("approve")))
                .toList();
    }

    /** What people are told of it. */
    String account(String incident) throws IOException, SQLException {
        return rig.rows(
                        "select state::json #>> '{cause,summary}' from incidents where id = ? union all select body from issues where incident = ?",
                        incident,
                        incident)
                .toString();
    }

    boolean mentions(String incident, String words) throws IOException, SQLException {
        return account(incident).contains(words);
    }

    private static boolean isALessons(String branch) {
        return Lessons.isLesson(branch.split("/", -1)[1]);
    }

    private static Evidence.Item item(String name, Ticket ticket) {
        return new Evidence.Item(name, ticket.open, ticket.isMerged(), ticket.comments());
    }
}
