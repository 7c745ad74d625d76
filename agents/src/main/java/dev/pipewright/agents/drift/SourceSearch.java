package dev.pipewright.agents.drift;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.drift.InputDrift.Before;
import dev.pipewright.agents.drift.InputDrift.Source;
import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.events.schema.SchemaDelta;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.diff.TableDiff;
import dev.pipewright.integrations.profile.Profile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds one source among today's tables, under its own name or a new one, and compares it with what it was. */
record SourceSearch(Duck duck, Source source, Before before, TableSet today, List<Respelling> respellings) {
    private static final Pattern WORD = Pattern.compile("[a-z]+|\\d+");

    /** A copy that someone kept looks just like a renamed table, and never gets new rows. */
    private static final Pattern KEPT_COPY = Pattern.compile(
            "backup|bak|bkp|old|archived?|copy|snapshot|sample|tmp|temp|test|legacy|deprecated|prev|previous|yesterday|frozen|(19|20)\\d{2,6}");

    sealed interface Outcome {}

    record Unchanged() implements Outcome {}

    /** A source that had no rows has no profiles. */
    record Changed(Source source, SourceDrift drift, SourceComparison comparison, Optional<SourceProfiles> profiles)
            implements Outcome {}

    /** {@code lookAlikes} are new tables that resemble it but cannot be trusted. */
    record Missing(Source source, List<String> lookAlikes) implements Outcome {}

    Outcome run() {
        if (!today.has(source.table())) {
            return underANewName();
        }
        boolean same = source.table().equalsIgnoreCase(source.oldTable())
                && before.tables().columns(source.oldTable()).equals(today.columns(source.table()))
                && TableDiff.sameRows(duck, oldRelation(), duck.relation(today, source.table()));
        return same ? new Unchanged() : changed(source.table(), comparison(source.table()));
    }

    private Outcome underANewName() {
        Optional<String> announced = Optional.ofNullable(source.announced())
                .map(SchemaDelta::renamedTable)
                .filter(today::has);
        if (announced.isPresent()) {
            return changed(announced.get(), comparison(announced.get()));
        }
        Map<String, SourceComparison> compared = new LinkedHashMap<>();
        newTables().forEach(table -> compared.put(table, comparison(table)));
        List<String> matches = compared.keySet().stream()
                .filter(table -> requireNonNull(compared.get(table)).isSameTable())
                .toList();
        List<String> live = matches.stream()
                .filter(table -> !isNamedLikeACopy(table, source.oldTable()))
                .toList();
        if (live.size() != 1) {
            return new Missing(source, matches);
        }
        Changed renamed = changed(live.get(0), requireNonNull(compared.get(live.get(0))));
        List<String> parts = compared.keySet().stream()
                .filter(table -> table.equals(live.get(0))
                        || mayHoldTheRest(table, requireNonNull(compared.get(table)), renamed.drift()))
                .toList();
        return parts.size() == 1 ? renamed : new Missing(source, parts);
    }

    /** A table that was split: another of the same columns and other rows has the old rows that this one lacks, or gets the new ones. */
    private boolean mayHoldTheRest(String other, SourceComparison withLastGood, SourceDrift renamed) {
        if (!today.columns(other).equals(today.columns(renamed.table()))) {
            return false;
        }
        boolean mayGetNewRows = renamed.rows() == renamed.pairedRows() && !isNamedLikeACopy(other, source.oldTable());
        return (mayGetNewRows || withLastGood.pairedRows() > 0) && hasOnlyOtherKeys(other, renamed.table());
    }

    private boolean hasOnlyOtherKeys(String other, String table) {
        Days both = new Days(duck, duck.relation(today, table), duck.relation(today, other));
        List<Column> key = RowMatcher.naturalKey(both);
        String columns = (key.isEmpty() ? both.good().columns() : key)
                .stream().map(column -> Sql.identifier(column.name())).collect(joining(", "));
        return both.today().rows() > 0
                && duck.number("select count(*) from (select %1$s from %2$s intersect select %1$s from %3$s)"
                                .formatted(
                                        columns,
                                        both.good().table(),
                                        both.today().table()))
                        == 0;
    }

    /** Only by the words that the old name did not have: {@code temp_readings} may well become {@code temp_log}. */
    private static boolean isNamedLikeACopy(String table, String oldTable) {
        List<String> oldWords = words(oldTable).toList();
        return words(table).filter(word -> !oldWords.contains(word)).anyMatch(KEPT_COPY.asMatchPredicate());
    }

    private static Stream<String> words(String name) {
        return WORD.matcher(name.toLowerCase(Locale.ROOT)).results().map(MatchResult::group);
    }

    private List<String> newTables() {
        int width = before.tables().columns(source.oldTable()).size();
        return today.tables().keySet().stream()
                .filter(table ->
                        !before.tables().has(table) && 2 * today.columns(table).size() > width)
                .toList();
    }

    private SourceComparison comparison(String table) {
        Map<String, String> renames =
                source.announced() == null ? Map.of() : source.announced().renamed();
        return new SourceComparison(new Days(duck, oldRelation(), duck.relation(today, table)), respellings, renames);
    }

    private Changed changed(String table, SourceComparison comparison) {
        Profile earlier = Optional.ofNullable(before.profiles().get(source.oldTable()))
                .orElseGet(() -> Profile.of(duck, oldRelation()));
        Optional<SourceProfiles> profiles = earlier.rows() == 0
                ? Optional.empty()
                : Optional.of(new SourceProfiles(earlier, Profile.of(duck, duck.relation(today, table))));
        List<String> changes =
                profiles.map(both -> both.today().markedChangesSince(earlier)).orElse(List.of());
        SourceDrift drift = comparison.describe(source.name(), source.oldTable(), table, earlier.rows(), changes);
        return new Changed(source, drift, comparison, profiles);
    }

    private String oldRelation() {
        return duck.relation(before.tables(), source.oldTable());
    }
}
