package dev.pipewright.orchestrator.forge;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.forge.HostItems.Link;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.orchestrator.projects.Hosting;
import dev.pipewright.orchestrator.storage.Tables;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** The table of what hosted forges hold. */
record ItemRows(Handle handle) {
    /** At the longest pause between tries, about a day's worth. After that only a poll or a webhook tries again. */
    private static final int MAX_FAILURES = 300;

    /**
     * An issue or a request on a hosted forge.
     *
     * @param row our own number for it
     * @param link null until the forge is known to have it
     * @param revision of our row, when this was read
     */
    record Item(
            long id,
            String incident,
            boolean isRequest,
            long row,
            String secret,
            @Nullable Instant firstTried,
            @Nullable Link link,
            long revision) {}

    /** Takes on what is open and not on this forge yet. A null project stands for all. */
    void enlist(String repository, @Nullable String project) {
        handle.createUpdate("""
                        insert into forge_items (repository, incident, issue, request)
                        select :repository, incident, issue, request from incidents join (
                            select incident, number as issue, null as request from issues where status <> 'CLOSED'
                            union all select incident, null, number from merge_requests where state = 'OPEN') ours on incident = id
                        where is_open and project = coalesce(:project, project) and not exists (
                            select from forge_items item where item.incident = ours.incident and repository = :repository and (item.issue = ours.issue or item.request = ours.request))
                        order by issue, request on conflict do nothing""")
                .bind("repository", repository)
                .bind("project", project)
                .execute();
    }

    /** Issues first, since a request links to them. A closed one is polled for a week, in case a person opens it again. */
    List<Item> due(String repository, Hosting.Due due) {
        return items(handle.createQuery("""
                        with live as (select item.* from forge_items item join incidents on incidents.id = incident
                            where is_open and repository = :repository and (:all or :requests or :named))
                        select * from forge_items where repository = :repository and wanted > sent and retry_at <= now() and failures < :failures
                        union select live.* from live join incidents on incidents.id = incident
                        where number = any(:numbers) or (known <> '{CLOSED}' and (:all or (:requests and request is not null)))
                            or (:all and number is not null and updated_at > now() - interval '7 days')
                        order by issue, request""")
                .bind("repository", repository)
                .bind("failures", MAX_FAILURES)
                .bind("all", due.all())
                .bind("requests", due.requests())
                .bind("named", !due.numbers().isEmpty())
                .bindArray("numbers", Long.class, due.numbers()));
    }

    List<Item> behind(String repository, String incident) {
        return items(handle.select(
                "select * from forge_items where repository = ? and incident = ? and wanted > sent order by issue, request",
                repository,
                incident));
    }

    Optional<Item> ofRequest(String repository, long request) {
        return items(handle.select(
                        "select * from forge_items where repository = ? and request = ?", repository, request))
                .stream()
                .findFirst();
    }

    Item find(long id) {
        return items(handle.select("select * from forge_items where id = ?", id))
                .get(0);
    }

    Map<Long, Link> issueLinks(String incident) {
        Map<Long, Link> links = new HashMap<>();
        items(handle.select(
                        "select * from forge_items where incident = ? and issue is not null and url is not null order by id",
                        incident))
                .forEach(item -> links.put(item.row(), requireNonNull(item.link())));
        return links;
    }

    Optional<Link> requestLink(long request) {
        return items(handle.select("select * from forge_items where request = ? order by id desc", request)).stream()
                .findFirst()
                .map(Item::link);
    }

    void issueChanged(long issue) {
        handle.execute("update forge_items set wanted = wanted + 1 where issue = ?", issue);
    }

    void requestChanged(long request) {
        handle.execute("update forge_items set wanted = wanted + 1 where request = ?", request);
    }

    void tried(Item item) {
        handle.execute(
                "update forge_items set first_tried_at = coalesce(first_tried_at, now()) where id = ?", item.id());
    }

    void created(Item item, Link link) {
        handle.execute("update forge_items set number = ?, url = ? where id = ?", link.number(), link.url(), item.id());
    }

    void succeeded(Item item) {
        handle.execute(
                "update forge_items set sent = ?, failures = 0, retry_at = case when failures > 0 then now() else retry_at end where id = ?",
                item.revision(),
                item.id());
    }

    void lookAgainSoon(Item item) {
        handle.execute(
                "update forge_items set wanted = wanted + 1, retry_at = now() + interval '3 seconds' where id = ?",
                item.id());
    }

    /** The pause doubles, from a second up to five minutes. */
    void failed(Item item) {
        handle.execute(
                "update forge_items set wanted = wanted + 1, failures = failures + 1, retry_at = now() + make_interval(secs => least(300, 2 ^ least(failures, 9))) where id = ?",
                item.id());
    }

    /** The statuses that we may have left on the forge. */
    Set<Issue.Status> known(Item item) {
        return handle.select("select unnest(known) from forge_items where id = ?", item.id())
                .mapTo(Issue.Status.class)
                .set();
    }

    /** Before a write, whose answer may be lost. */
    void mayBe(Item item, Issue.Status status) {
        handle.execute(
                "update forge_items set known = array_append(array_remove(known, ?::text), ?::text) where id = ?",
                status.name(),
                status.name(),
                item.id());
    }

    void is(Item item, Issue.Status status) {
        handle.execute("update forge_items set known = array[?::text] where id = ?", status.name(), item.id());
    }

    Map<String, String> steps(Item item) {
        return handle.select("select name, value from forge_steps where item = ?", item.id())
                .map((row, context) -> Map.entry(row.getString("name"), row.getString("value")))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    void keepStep(Item item, String name, String value) {
        handle.execute(
                "insert into forge_steps values (?, ?, ?) on conflict (item, name) do update set value = excluded.value",
                item.id(),
                name,
                Tables.storable(value));
    }

    private static List<Item> items(Query query) {
        return query.map((row, context) -> {
                    boolean isRequest = row.getObject("request") != null;
                    String url = row.getString("url");
                    return new Item(
                            row.getLong("id"),
                            row.getString("incident"),
                            isRequest,
                            row.getLong(isRequest ? "request" : "issue"),
                            row.getString("secret"),
                            Optional.ofNullable(row.getTimestamp("first_tried_at"))
                                    .map(Timestamp::toInstant)
                                    .orElse(null),
                            url == null ? null : new Link(row.getLong("number"), url),
                            row.getLong("wanted"));
                })
                .list();
    }
}
