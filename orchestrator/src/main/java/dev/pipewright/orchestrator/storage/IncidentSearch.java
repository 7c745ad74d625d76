package dev.pipewright.orchestrator.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jdbi.v3.core.Handle;

/** Finds incidents by what people filter on. The cheap conditions come first, so that few states are parsed. */
public record IncidentSearch(Handle handle) {
    /** The stages at which nothing moves until a person acts. */
    static final String WAITING = "is_open and stage in ('in_review', 'with_owner', 'declined', 'overflow')";

    private static final String OWNER = "stored_json(notice) #>> '{routing,owner}'";

    private static final String STATUS = """
            case
                when stage = 'in_review' then
                    case stored_json(state) #>> '{result,proof}' when 'proven' then 'proven_fix' else 'unproven_draft' end
                when stage = 'with_owner' then
                    case stored_json(state) #>> '{result,outcome}' when 'retry' then 'run_again' else 'escalated' end
                when stage = 'resolved' then
                    case stored_json(state) #>> '{result,outcome}' when 'no_action' then 'no_action' else 'closed' end
                when stage in ('pausing', 'rerunning') then 'run_again'
                when stage = 'overflow' then 'kept_back'
                when stage in ('held', 'declined', 'merged') then stage
                else 'investigating'
            end""";

    private static final String HAS_EVERY_WORD = """
            (select bool_and(strpos(lower(concat_ws(' ', id, cause ->> 'root', cause ->> 'summary', cause ->> 'affected')), word) > 0)
            from jsonb_extract_path(stored_json(state), 'cause') cause, regexp_split_to_table(lower(?), ' ') word)""";

    /** Newest first. */
    public List<Incidents.Stored> page(IncidentFilter filter, long beforeSeq, int limit) {
        if (filter.equals(IncidentFilter.NONE)) {
            return new Incidents(handle).page(beforeSeq, limit);
        }
        StringBuilder query = new StringBuilder(
                "select id from incidents where kind = 'incident' and stage <> 'absorbed' and seq < ?");
        List<Object> arguments = new ArrayList<>(List.of(beforeSeq));
        BiConsumer<String, String> require = (condition, value) -> {
            if (!value.isEmpty()) {
                query.append(" and ").append(condition);
                arguments.add(Tables.storable(value));
            }
        };
        require.accept("project = ?", filter.project());
        switch (filter.status()) {
            case "open" -> query.append(" and is_open");
            case "waiting" -> query.append(" and ").append(WAITING);
            default -> require.accept(STATUS + " = ?", filter.status());
        }
        require.accept(OWNER + " = ?", filter.owner());
        require.accept("stored_json(state) #>> '{cause,category}' = ?", filter.category());
        require.accept(HAS_EVERY_WORD, filter.text());
        arguments.add(limit);
        return stored(query + " order by seq desc limit ?", arguments.toArray());
    }

    /** Newest first. */
    public List<Incidents.Stored> lessonsInReview(int limit) {
        return stored(
                "select id from incidents where is_open and kind = 'lesson' and stage in ('in_review', 'proving_again') order by seq desc limit ?",
                limit);
    }

    private List<Incidents.Stored> stored(String ids, Object... arguments) {
        return handle.select(ids, arguments).mapTo(String.class).list().stream()
                .flatMap(id -> new Incidents(handle).stored(id).stream())
                .toList();
    }

    public List<String> projects() {
        return handle.select("select distinct project from incidents order by 1")
                .mapTo(String.class)
                .list();
    }

    public List<String> owners() {
        return handle.select("select distinct owner from (select " + OWNER
                        + " as owner from incidents) routed where owner is not null order by 1")
                .mapTo(String.class)
                .list();
    }
}
