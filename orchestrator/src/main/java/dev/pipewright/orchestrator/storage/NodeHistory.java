package dev.pipewright.orchestrator.storage;

import dev.pipewright.agents.reasoning.Recollection;
import dev.pipewright.events.Json;
import dev.pipewright.events.Signal;
import dev.pipewright.events.errors.SignalReader;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.workflow.Place;
import java.util.List;
import java.util.Locale;

/** What earlier incidents and events of one project say about a node. */
public record NodeHistory(Database database, String project) implements Recollection {
    private static final int LISTED = 5;

    @Override
    public List<String> decisions(String node) {
        return database.read(tables -> tables.handle()
                .select("""
                        select request.state, request.title, request.reason, incidents.created_at::date::text as day
                        from merge_requests request join incidents on incidents.id = request.incident
                        where request.state in ('MERGED', 'DECLINED') and incidents.id in (select incident from signals where place = ?)
                        order by incidents.seq desc limit ?""", place(node), LISTED)
                .map((row, context) -> "%s, %s: \"%s\" was %s. %s"
                        .formatted(
                                row.getString("day"),
                                node,
                                row.getString("title"),
                                row.getString("state").toLowerCase(Locale.ROOT),
                                Words.shorten(row.getString("reason"), 400))
                        .strip())
                .list());
    }

    @Override
    public List<String> recentRuns(String node) {
        return database.read(tables -> tables.handle()
                .select(
                        "select payload, date_trunc('minute', received_at)::text as at from signals join inbox on key = event_key where place = ? order by id desc limit ?",
                        place(node),
                        LISTED)
                .map((row, context) -> "%s, %s: %s"
                        .formatted(
                                row.getString("at"),
                                node,
                                SignalReader.read(Json.read(row.getString("payload"), Signal.class))
                                        .category()
                                        .label()))
                .list());
    }

    private String place(String node) {
        return Inbox.key(new Place(project, node));
    }
}
