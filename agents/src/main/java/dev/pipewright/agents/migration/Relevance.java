package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.scripts.Component;
import dev.pipewright.integrations.scripts.Components;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.text.Words;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Judges whether a suspect can be why one trial failed or differs. */
final class Relevance {
    static final int LIKELY = 0;
    static final int POSSIBLE = 8;
    static final int UNLIKELY = 20;

    private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]{2,}");
    private static final Set<String> EVERYDAY_WORDS =
            Set.of("the", "and", "not", "for", "when", "then", "else", "end", "null", "from", "col", "with");
    private static final Set<String> DROP_ROWS =
            ids(MigrationIssue.LOOKUP_MULTIPLE_MATCH, MigrationIssue.REPEATED_TARGET_KEY);
    private static final Set<String> ADD_ROWS = ids(
            MigrationIssue.OUTER_JOIN_FILTER,
            MigrationIssue.NEGATION_LOSES_NULLS,
            MigrationIssue.UNION_DUPLICATES,
            MigrationIssue.ROUTER_OVERLAP);

    /** Errors in the data show where rows are written, far from their cause. */
    private static final Map<Pattern, Set<String>> CAUSES = Map.of(
            Pattern.compile("(?i)overflow|out.of.range|cannot be represented"), ids(MigrationIssue.DECIMAL_OVERFLOW),
            Pattern.compile("(?i)CAST_INVALID|could not convert|invalid input syntax"),
                    ids(
                            MigrationIssue.EMPTY_STRING,
                            MigrationIssue.INTEGER_ROUNDING,
                            MigrationIssue.DECIMAL_OVERFLOW,
                            MigrationIssue.UNION_BY_POSITION,
                            MigrationIssue.FILE_BY_POSITION),
            Pattern.compile("(?i)datetime|CANNOT_PARSE_TIME|format specifier|pattern"),
                    ids(MigrationIssue.DATE_MASK, MigrationIssue.REPLACE_LITERAL),
            Pattern.compile("(?i)more than one row|multiple.source.row|cardinality"),
                    ids(MigrationIssue.LOOKUP_MULTIPLE_MATCH, MigrationIssue.REPEATED_TARGET_KEY));

    private final Trial trial;
    private final ColumnFlow flow;
    private final List<Component> components;

    /** {@code rank} is {@link #LIKELY}, {@link #UNLIKELY} or between them. */
    record Judgement(int rank, String reason) {
        boolean isPlausible() {
            return rank < UNLIKELY;
        }
    }

    Relevance(String path, Trial trial, ColumnFlow flow) {
        this.trial = trial;
        this.flow = flow;
        this.components = trial.ran() ? List.of() : Components.of(path, trial.text());
    }

    /** @param span where the suspect is in the trial's text */
    Judgement of(Suspect suspect, Span span) {
        if (!trial.ran()) {
            Judgement judgement = toError(suspect, span);
            return suspect.kind() == Suspect.Kind.SYNTAX
                    ? judgement
                    : new Judgement(judgement.rank() + 2, judgement.reason());
        }
        return suspect.columns().isEmpty() ? toRows(suspect) : toColumns(flow.reach(suspect.columns()));
    }

    /** The output columns that its value reaches; empty where it may affect rows. */
    Set<String> footprint(Suspect suspect) {
        Set<String> reach = flow.reach(suspect.columns());
        return flow.choosesRows(reach)
                ? Set.of()
                : among(reach, trial.distance().columns().keySet());
    }

    private Judgement toError(Suspect suspect, Span span) {
        String text = trial.text();
        int line = trial.line();
        if (holds(span, line)) {
            return new Judgement(LIKELY, "The script fails at line " + line + ", which is here.");
        }
        Set<String> named = among(words(span.in(text)), words(trial.headline()));
        if (!named.isEmpty()) {
            return new Judgement(LIKELY + 2, "The error names " + Words.list(named) + ", which this code has.");
        }
        if (CAUSES.entrySet().stream()
                .anyMatch(cause -> cause.getValue().contains(suspect.knownIssue())
                        && cause.getKey().matcher(trial.headline()).find())) {
            return new Judgement(LIKELY + 2, "The error is of a kind that " + suspect.knownIssue() + " causes.");
        }
        if (suspect.kind() == Suspect.Kind.SYNTAX) {
            return new Judgement(POSSIBLE, "The script fails, and this is legacy syntax.");
        }
        return holds(Components.at(components, span.start()).span(), line)
                ? new Judgement(POSSIBLE, "The script fails in this component, at line " + line + ".")
                : new Judgement(
                        UNLIKELY + POSSIBLE,
                        "The error does not point here; it is looked at again once the script runs.");
    }

    private boolean holds(Span span, int line) {
        return span.line(trial.text()) <= line && line <= new Span(span.end(), span.end()).line(trial.text());
    }

    private Judgement toRows(Suspect suspect) {
        Distance distance = trial.distance();
        boolean helps = DROP_ROWS.contains(suspect.knownIssue())
                ? distance.surplusRows() > 0
                : ADD_ROWS.contains(suspect.knownIssue()) ? distance.missingRows() > 0 : distance.rowsDiffer();
        return helps
                ? new Judgement(LIKELY, "It decides which rows there are, and rows are missing or too many.")
                : new Judgement(POSSIBLE, "It decides which rows are used, and so may change any value.");
    }

    private Judgement toColumns(Set<String> reach) {
        Distance distance = trial.distance();
        Set<String> differing = among(reach, distance.differingColumns());
        Set<String> fed = among(reach, distance.columns().keySet());
        if (!differing.isEmpty()) {
            // Wrong rows blur what a value's change does, so they are mended first.
            return new Judgement(
                    distance.rowsDiffer() ? LIKELY + 3 : LIKELY,
                    "It feeds " + Words.list(differing) + ", where values differ.");
        }
        if (flow.choosesRows(reach)) {
            return new Judgement(
                    distance.rowsDiffer() ? LIKELY + 3 : POSSIBLE, "A filter, join or grouping depends on its value.");
        }
        return fed.isEmpty() || (distance.differingColumns().isEmpty() && !distance.rowsDiffer())
                ? new Judgement(POSSIBLE, "Nothing shows that its value stays out of what differs.")
                : new Judgement(
                        UNLIKELY, "It feeds only " + Words.list(fed) + ", where the rows that both sides have agree.");
    }

    private static Set<String> words(String text) {
        return WORD.matcher(text)
                .results()
                .map(word -> word.group().toLowerCase(Locale.ROOT))
                .filter(word -> !EVERYDAY_WORDS.contains(word))
                .collect(Collectors.toSet());
    }

    private static Set<String> among(Set<String> names, Collection<String> others) {
        return names.stream().filter(others::contains).collect(Collectors.toCollection(TreeSet::new));
    }

    private static Set<String> ids(MigrationIssue... issues) {
        return Stream.of(issues).map(MigrationIssue::id).collect(Collectors.toUnmodifiableSet());
    }
}
