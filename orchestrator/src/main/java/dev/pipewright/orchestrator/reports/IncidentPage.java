package dev.pipewright.orchestrator.reports;

import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.storage.IncidentFilter;
import dev.pipewright.orchestrator.storage.IncidentSearch;
import dev.pipewright.orchestrator.storage.Incidents;
import dev.pipewright.orchestrator.storage.Tables;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Some incidents, newest first. {@code next} is the {@code before} of the following page; null on the last. */
public record IncidentPage(
        List<IncidentView> incidents, @Nullable Long next) {
    public static IncidentPage read(Database database, Paging paging) {
        return read(database, IncidentFilter.NONE, paging);
    }

    public static IncidentPage read(Database database, IncidentFilter filter, Paging paging) {
        return of(
                database,
                paging,
                tables -> new IncidentSearch(tables.handle()).page(filter, paging.before(), paging.limit() + 1));
    }

    /** The proposals to the team's knowledge, which have the shape of incidents. */
    public static IncidentPage ofLessons(Database database, Paging paging) {
        return of(database, paging, tables -> tables.incidents().lessons(paging.before(), paging.limit() + 1));
    }

    private static IncidentPage of(Database database, Paging paging, Function<Tables, List<Incidents.Stored>> query) {
        List<Incidents.Stored> stored = database.read(query);
        return new IncidentPage(
                paging.page(stored).stream()
                        .map(incident -> IncidentView.of(incident, database))
                        .toList(),
                paging.next(stored, Incidents.Stored::seq));
    }
}
