package dev.pipewright.agents.drift;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.diff.TableDiff;
import dev.pipewright.integrations.profile.Profile;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares a pipeline's sources with the last good run's, and derives the inputs that the proof gate replays. */
public final class InputDrift implements AutoCloseable {
    private static final Pattern WORD = Pattern.compile("[a-z]+|\\d+");

    /** A copy that someone kept looks just like a renamed table, and never gets new rows. */
    private static final Pattern KEPT_COPY = Pattern.compile(
            "backup|bak|bkp|old|archived?|copy|snapshot|sample|tmp|temp|test|legacy|deprecated|prev|previous|yesterday|frozen|(19|20)\\d{2,6}");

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
    private final List<Respelling> respellings;
    private final Map<SourceDrift, SourceComparison> compared = new LinkedHashMap<>();
    private final Map<String, List<String>> missing = new LinkedHashMap<>();
    private final Map<String, SourceProfiles> profiles = new LinkedHashMap<>();

    public InputDrift(Before before, TableSet today, List<Source> sources, List<Respelling> respellings, Path scratch) {
        this.duck = Duck.inMemory(scratch);
        this.scratch = scratch;
        this.before = before;
        this.today = today;
        this.respellings = List.copyOf(respellings);
        try {
            sources.stream()
                    .filter(source -> before.tables().has(source.oldTable()))
                    .forEach(this::compare);
        } catch (RuntimeException e) {
            duck.close();
            throw e;
        }
    }

    private void compare(Source source) {
        if (today.has(source.table())) {
            boolean same = source.table().equalsIgnoreCase(source.oldTable())
                    && before.tables().columns(source.oldTable()).equals(today.columns(source.table()))
                    && TableDiff.sameRows(duck, oldRelation(source), duck.relation(today, source.table()));
            if (!same) {
                keep(source, source.table(), comparison(source, source.table()));
            }
            return;
        }
        Optional<String> announced = Optional.ofNullable(source.announced())
                .map(SchemaDelta::renamedTable)
                .filter(today::has);
        Map<String, SourceComparison> matches = new LinkedHashMap<>();
        for (String table : announced.map(List::of).orElseGet(() -> newTables(source))) {
            SourceComparison comparison = comparison(source, table);
            if (announced.isPresent() || comparison.isSameTable()) {
                matches.put(table, comparison);
            }
        }
        List<String> live = matches.keySet().stream()
                .filter(table -> announced.isPresent() || !isNamedLikeACopy(table, source.oldTable()))
                .toList();
        if (live.size() == 1) {
            keep(source, live.get(0), requireNonNull(matches.get(live.get(0))));
        } else {
            missing.put(source.name(), List.copyOf(matches.keySet()));
        }
    }

    /** Only by the words that the old name did not have: {@code temp_readings} may well become {@code temp_log}. */
    private static boolean isNamedLikeACopy(String table, String oldTable) {
        List<String> oldWords = words(oldTable).toList();
        return words(table).filter(word -> !oldWords.contains(word)).anyMatch(KEPT_COPY.asMatchPredicate());
    }

    private static Stream<String> words(String name) {
        return WORD.matcher(name.toLowerCase(Locale.ROOT)).results().map(MatchResult::group);
    }

    private List<String> newTables(Source source) {
        int width = before.tables().columns(source.oldTable()).size();
        return today.tables().keySet().stream()
                .filter(table ->
                        !before.tables().has(table) && 2 * today.columns(table).size() > width)
                .toList();
    }

    private SourceComparison comparison(Source source, String table) {
        Map<String, String> renames =
                source.announced() == null ? Map.of() : source.announced().renamed();
        return new SourceComparison(
                new Days(duck, oldRelation(source), duck.relation(today, table)), respellings, renames);
    }

    private void keep(Source source, String table, SourceComparison comparison) {
        Profile earlier = Optional.ofNullable(before.profiles().get(source.oldTable()))
                .orElseGet(() -> Profile.of(duck, oldRelation(source)));
        List<String> changes = List.of();
        if (earlier.rows() > 0) {
            Profile now = Profile.of(duck, duck.relation(today, table));
            profiles.put(source.name(), new SourceProfiles(earlier, now));
            changes = now.markedChangesSince(earlier);
        }
        compared.put(
                comparison
                        .describe(source.name(), source.oldTable(), table, earlier.rows(), changes)
                        .onlyUsed(source.isUsed()),
                comparison);
    }

    private String oldRelation(Source source) {
        return duck.relation(before.tables(), source.oldTable());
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
        Map<String, String> queries = everything(today);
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
        Map<String, String> queries = everything(today);
        queries.putAll(everything(before.tables()));
        return queries;
    }

    private Map<String, String> everything(TableSet tables) {
        Map<String, String> queries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        tables.tables().keySet().forEach(table -> queries.put(table, "select * from " + duck.relation(tables, table)));
        return queries;
    }

    @Override
    public void close() {
        duck.close();
    }
}
