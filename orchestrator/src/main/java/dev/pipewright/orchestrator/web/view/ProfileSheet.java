package dev.pipewright.orchestrator.web.view;

import dev.pipewright.agents.dossier.Entry;
import dev.pipewright.integrations.profile.ColumnProfile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One source's columns, at the last good run and today. Those that changed notably stand apart from the rest.
 *
 * @param notes what the rows do not already say
 */
public record ProfileSheet(String source, Change rows, List<String> notes, List<Row> notable, List<Row> others) {
    /** A side is empty where the column does not exist. */
    public record Change(String before, String today) {
        public boolean changed() {
            return !before.isEmpty() && !today.isEmpty() && !before.equals(today);
        }

        public String latest() {
            return today.isEmpty() ? before : today;
        }
    }

    /** {@code what} is new, gone, renamed, retyped or empty; {@code values} is a range, or the commonest shape of text. */
    public record Row(String what, Change name, Change type, Change nulls, Change distinct, Change values) {}

    static ProfileSheet of(Entry.ChangedSource source) {
        Map<Boolean, List<Row>> rows = source.columns().stream()
                .map(column -> row(source, column))
                .collect(Collectors.partitioningBy(row ->
                        !row.what().isEmpty() || isNoted(source, row.name().latest())));
        return new ProfileSheet(
                source.source(),
                new Change(Formats.number(source.rowsBefore()), Formats.number(source.rowsToday())),
                source.notes().stream()
                        .filter(note -> !note.matches("Column .* is (gone|new)\\."))
                        .toList(),
                rows.getOrDefault(true, List.of()),
                rows.getOrDefault(false, List.of()));
    }

    public boolean isNotable() {
        return !notable.isEmpty() || !notes.isEmpty();
    }

    private static boolean isNoted(Entry.ChangedSource source, String column) {
        return source.notes().stream()
                .anyMatch(Pattern.compile("(?<!\\w)" + Pattern.quote(column) + "(?!\\w)")
                        .asPredicate());
    }

    private static Row row(Entry.ChangedSource source, Entry.ColumnChange column) {
        Change name = change(column, ColumnProfile::name);
        Change type = change(column, ColumnProfile::type);
        return new Row(
                what(name, type),
                name,
                type,
                new Change(nulls(column.before(), source.rowsBefore()), nulls(column.today(), source.rowsToday())),
                change(column, profile -> Formats.number(profile.distinct())),
                change(column, ProfileSheet::values));
    }

    private static String what(Change name, Change type) {
        if (name.before().isEmpty() || name.today().isEmpty()) {
            return name.before().isEmpty() ? "new" : "gone";
        }
        if (name.changed()) {
            return "renamed";
        }
        return type.changed() ? "retyped" : "";
    }

    private static Change change(Entry.ColumnChange column, Function<ColumnProfile, String> figure) {
        return new Change(
                Optional.ofNullable(column.before()).map(figure).orElse(""),
                Optional.ofNullable(column.today()).map(figure).orElse(""));
    }

    private static String nulls(@Nullable ColumnProfile column, long rows) {
        return column == null ? "" : Formats.percent((double) column.nulls() / Math.max(1, rows));
    }

    private static String values(ColumnProfile column) {
        if (column.min() != null) {
            return column.min() + " to " + column.max();
        }
        return column.patterns().isEmpty()
                ? "–"
                : "like " + column.patterns().get(0).shape();
    }
}
