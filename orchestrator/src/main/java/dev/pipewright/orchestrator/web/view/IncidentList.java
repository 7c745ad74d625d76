package dev.pipewright.orchestrator.web.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.reports.IncidentPage;
import dev.pipewright.orchestrator.reports.IncidentView;
import dev.pipewright.orchestrator.reports.Paging;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.IncidentFilter;
import dev.pipewright.orchestrator.storage.IncidentSearch;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.Totals;
import dev.pipewright.orchestrator.web.IncidentDetail;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The front page.
 *
 * @param newest the link to the first page; empty on that page
 * @param older the link to the following page; empty on the last
 */
public record IncidentList(
        List<Figure> figures,
        int days,
        String text,
        List<Choice> choices,
        boolean filtered,
        List<IncidentDetail> rows,
        List<IncidentDetail> lessons,
        String newest,
        String older) {
    private static final int PAGE = 25;

    /** {@code link} is empty where it leads nowhere. */
    public record Figure(String title, String value, String basis, String link) {}

    public record Choice(String name, String title, List<Alternative> alternatives) {}

    public record Alternative(String value, String label, boolean chosen) {}

    public static IncidentList read(Database database, IncidentFilter filter, @Nullable String before) {
        IncidentPage page = IncidentPage.read(database, filter, Paging.of(before, Integer.toString(PAGE)));
        Totals totals = database.read(tables -> Totals.read(tables, filter.project(), Totals.USUAL_DAYS));
        boolean filtered = !filter.equals(IncidentFilter.NONE);
        List<Incidents.Stored> lessons = filtered || before != null
                ? List.of()
                : database.read(tables -> new IncidentSearch(tables.handle()).lessonsInReview(PAGE));
        return new IncidentList(
                figures(totals, filter.project()),
                totals.days(),
                filter.text(),
                database.read(tables -> choices(new IncidentSearch(tables.handle()), filter)),
                filtered,
                rows(page.incidents().stream()),
                rows(lessons.stream().map(lesson -> IncidentView.of(lesson, database))),
                before == null ? "" : link(filter, ""),
                page.next() == null ? "" : link(filter, page.next().toString()));
    }

    /** Whether nothing has ever gone wrong, so that there is nothing to filter or count. */
    public boolean untouched() {
        return rows.isEmpty() && !filtered && newest.isEmpty();
    }

    private static List<IncidentDetail> rows(Stream<IncidentView> views) {
        return views.map(view -> new IncidentDetail(view, List.of(), true)).toList();
    }

    private static List<Figure> figures(Totals totals, String project) {
        Double seconds = totals.medianSecondsToRequest();
        return List.of(
                new Figure(
                        "Waiting for a person",
                        Formats.number(totals.waiting()),
                        "to review or deal with",
                        link(new IncidentFilter("waiting", project, "", "", ""), "")),
                new Figure(
                        "Time to request",
                        seconds == null ? "–" : Formats.span(Duration.ofSeconds(Math.round(seconds))),
                        seconds == null ? "no request yet" : "median of " + Words.count(totals.offered(), "incident"),
                        ""),
                share("Repaired", totals.shareRepaired(), totals.offered(), totals.escalated(), "fault"),
                share("Accepted", totals.shareAccepted(), totals.merged(), totals.declined(), "decided request"));
    }

    private static Figure share(String title, @Nullable Double share, long part, long rest, String noun) {
        return share == null
                ? new Figure(title, "–", "no " + noun + " yet", "")
                : new Figure(
                        title,
                        Formats.percent(share),
                        Formats.number(part) + " of " + Words.count(part + rest, noun),
                        "");
    }

    /** A choice among fewer than two is not offered, unless a link has made it. */
    private static List<Choice> choices(IncidentSearch search, IncidentFilter filter) {
        return Stream.of(
                        choice("status", IncidentFilter.STATUSES, Formats::label, filter.status()),
                        choice("project", search.projects(), name -> name, filter.project()),
                        choice("owner", search.owners(), name -> name, filter.owner()),
                        choice("category", IncidentFilter.CATEGORIES, Formats::label, filter.category()))
                .filter(choice -> choice.alternatives().size() > 1
                        || choice.alternatives().stream().anyMatch(Alternative::chosen))
                .toList();
    }

    private static Choice choice(String name, List<String> values, Function<String, String> label, String chosen) {
        return new Choice(
                name,
                Formats.label(name),
                Stream.concat(values.stream(), Stream.of(chosen))
                        .filter(value -> !value.isEmpty())
                        .distinct()
                        .map(value -> new Alternative(value, label.apply(value), value.equals(chosen)))
                        .toList());
    }

    private static String link(IncidentFilter filter, String before) {
        String query = Stream.concat(filter.parameters().entrySet().stream(), Stream.of(Map.entry("before", before)))
                .filter(parameter -> !parameter.getValue().isEmpty())
                .map(parameter -> parameter.getKey() + "=" + URLEncoder.encode(parameter.getValue(), UTF_8))
                .collect(joining("&"));
        return query.isEmpty() ? "/" : "/?" + query;
    }
}
