package dev.pipewright.orchestrator.storage;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * How the service has done on the incidents opened in the last {@code days}. A figure with nothing to go on is null.
 *
 * @param waiting incidents of any age that wait for a person
 * @param offered those for which a merge request was opened
 * @param escalated those that were escalated and never had one
 * @param merged their requests that were merged
 * @param declined their requests that were declined
 */
public record Totals(
        int days,
        long waiting,
        long offered,
        long escalated,
        long merged,
        long declined,
        @JsonProperty("median_seconds_to_request") @Nullable Double medianSecondsToRequest) {
    public static final int USUAL_DAYS = 30;

    /** Of one project, or of all if that is empty. */
    public static Totals read(Tables tables, String project, int days) {
        return tables.handle()
                .createQuery("""
                        with chosen as not materialized (select * from incidents where :project in ('', project) and kind = 'incident' and stage <> 'absorbed'),
                        recent as not materialized (select * from chosen where stage <> 'overflow' and created_at > now() - make_interval(days => :days))
                        select (select count(*) from chosen where %s) as waiting,
                            (select count(offered_at) from recent) as offered,
                            (select count(*) from recent
                                where offered_at is null and stored_json(state) #>> '{result,outcome}' = 'escalated') as escalated,
                            count(*) filter (where state = 'MERGED') as merged,
                            count(*) filter (where state = 'DECLINED') as declined,
                            (select percentile_cont(0.5) within group (order by extract(epoch from offered_at - created_at)) from recent) as seconds
                        from merge_requests where incident in (select id from recent)""".formatted(IncidentSearch.WAITING))
                .bind("project", Tables.storable(project))
                .bind("days", days)
                .map((row, context) -> new Totals(
                        days,
                        row.getLong("waiting"),
                        row.getLong("offered"),
                        row.getLong("escalated"),
                        row.getLong("merged"),
                        row.getLong("declined"),
                        row.getObject("seconds", Double.class)))
                .one();
    }

    @JsonProperty("share_repaired")
    public @Nullable Double shareRepaired() {
        return share(offered, escalated);
    }

    @JsonProperty("share_accepted")
    public @Nullable Double shareAccepted() {
        return share(merged, declined);
    }

    private static @Nullable Double share(long part, long rest) {
        return part + rest == 0 ? null : Double.valueOf((double) part / (part + rest));
    }
}
