package dev.pipewright.agents.drift;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.SideBySide;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.profile.Profile;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Compares a pipeline's sources with the last good run's, and derives the inputs that the proof gate replays. */
public final class InputDrift implements AutoCloseable {
    /**
     * One source to compare.
     *
     * @param announced what upstream said has changed
     * @param isUsed whether a column can affect any output
     */
    public record Source(
            String name,
            String oldTable,
            String table,
            @Nullable SchemaDelta announced,
            Predicate<String> isUsed) {}

    /** The last good inputs, with the profiles of the whole tables where the inputs are a sample. */
    public record Before(TableSet tables, Map<String, Profile> profiles) {}

    private final Duck duck;
    private final Path scratch;
    private final Before before;
    private final TableSet today;
    private final Queue<Duck> sessions = new ConcurrentLinkedQueue<>();
    private final Map<SourceDrift, SourceComparison> compared = new LinkedHashMap<>();
    private final Map<String, List<String>> missing = new LinkedHashMap<>();
    private final Map<String, SourceProfiles> profiles = new LinkedHashMap<>();

    public InputDrift(Before before, TableSet today, List<Source> sources, List<Respelling> respellings, Path scratch) {
        this.duck = Duck.inMemory(scratch);
        this.scratch = scratch;
        this.before = before;
        this.today = today;

        try {
            List<Source> known = sources.stream()
                    .filter(source -> before.tables().has(source.oldTable()))
                    .toList();
            SideBySide.map(known, source -> compare(source, respellings)).forEach(this::keep);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private SourceSearch.Outcome compare(Source source, List<Respelling> respellings) {
        Duck session = duck.session();
        sessions.add(session);
        return new SourceSearch(session, source, before, today, respellings).run();
    }

    private void keep(SourceSearch.Outcome outcome) {
        if (outcome instanceof SourceSearch.Changed changed) {
            SourceDrift drift = changed.drift().onlyUsed(changed.source().isUsed());
            compared.put(drift, changed.comparison());
            changed.profiles().ifPresent(both -> profiles.put(drift.source(), both));
        } else if (outcome instanceof SourceSearch.Missing gone) {
            missing.put(gone.source().name(), gone.lookAlikes());
        }
    }

    /** The sources that differ in any way, with only the columns that the pipeline uses. */
    public List<SourceDrift> sources() {
        return List.copyOf(compared.keySet());
    }

    /** The profiles of the sources that differ, by name. */
    public Map<String, SourceProfiles> profiles() {
        return Collections.unmodifiableMap(profiles);
    }

    /** The sources that are not there today, each with the new tables that resemble it but cannot be trusted. */
    public Map<String, List<String>> missing() {
        return Collections.unmodifiableMap(missing);
    }

    /** Whether any source has another shape than the old code expects. */
    public boolean changedShape() {
        return !reshaped().isEmpty();
    }

    /** The sources that must be adapted and share no row with the last good run. */
    public List<String> withoutSharedRows() {
        return reshaped().entrySet().stream()
                .filter(source -> !source.getValue().hasSharedRows())
                .map(source -> source.getKey().source())
                .toList();
    }

    /** Where the data fits a wrong reading of a source as well as a right one, a sentence each. */
    public synchronized List<String> doubts() {
        return compared.entrySet().stream()
                .flatMap(source -> source.getValue().doubts(source.getKey().columns()).stream()
                        .map(doubt -> source.getKey().source() + ": " + doubt))
                .toList();
    }

    /** Today's inputs in the last good shape. New columns stay only where the code has taken them up. */
    public synchronized TableSet restored(Predicate<String> keepsNewColumn) {
        Map<String, String> queries = today.queries(duck);
        reshaped().forEach((source, comparison) -> queries.put(source.oldTable(), comparison.restored(keepsNewColumn)));
        return TableSet.export(duck, scratch, queries);
    }

    /** The last good inputs, with each reshaped source cut down to the rows that both days share. */
    public synchronized TableSet sharedBefore(Predicate<String> keepsNewColumn) {
        Map<String, String> queries = lastGoodOverToday();
        reshaped()
                .forEach((source, comparison) ->
                        queries.put(source.oldTable(), comparison.sharedBefore(keepsNewColumn)));
        return TableSet.export(duck, scratch, queries);
    }

    /** The same rows as {@link #sharedBefore}, with each reshaped source as it was delivered today. */
    public synchronized TableSet sharedToday() {
        Map<String, String> queries = lastGoodOverToday();
        reshaped().forEach((source, comparison) -> {
            queries.remove(source.oldTable());
            queries.put(source.table(), comparison.sharedToday());
        });
        return TableSet.export(duck, scratch, queries);
    }

    private Map<SourceDrift, SourceComparison> reshaped() {
        Map<SourceDrift, SourceComparison> reshaped = new LinkedHashMap<>(compared);
        reshaped.keySet()
                .removeIf(source -> !source.needsAdapting()
                        && !requireNonNull(compared.get(source)).isReordered()
                        && source.added().isEmpty()
                        && source.columns().stream().noneMatch(ColumnDrift::isBeyondRepair));
        return reshaped;
    }

    private Map<String, String> lastGoodOverToday() {
        Map<String, String> queries = today.queries(duck);
        queries.putAll(before.tables().queries(duck));
        return queries;
    }

    @Override
    public void close() {
        try (duck) {
            sessions.forEach(Duck::close);
        }
    }
}
