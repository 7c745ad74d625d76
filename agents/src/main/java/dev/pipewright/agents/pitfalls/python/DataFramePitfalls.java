package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.Pitfall;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The known issues of a migration as they appear in PySpark's DataFrame API. SQL in strings is left to the rules for SQL. */
public final class DataFramePitfalls implements Pitfall {
    private static final List<Rule> RULES = List.of(
            new UnboundParameter(),
            new UnreadWidget(),
            new FlatFileHeader(),
            new EmptyString(),
            new LegacyFunctions(),
            new PythonLogic(),
            new NullConcatenation(),
            new IifDefault(),
            new NullComparison(),
            new IntegerRounding(),
            new DateMasks(),
            new GreatestNull(),
            new LostTime(),
            new Truncation(),
            new DateDifference(),
            new LiteralReplacement(),
            new VariablePort(),
            new RowIds(),
            new RouterDefault(),
            new RouterOverlap(),
            new JoinType(),
            new FilterAfterJoin(),
            new LookupMatches(),
            new LookupNullKeys(),
            new UnconnectedLookup(),
            new ShuffledLookup(),
            new AggregatorLastRow(),
            new NullOrder(),
            new NeedlessSort(),
            new RankTies(),
            new Union(),
            new Sequence(),
            new UpdateStrategy(),
            new RepeatedKeys(),
            new Overflow());

    @Override
    public List<Suspect> find(Script script) {
        if (!script.isPython()) {
            return List.of();
        }
        Code code = new Code(script);
        return RULES.stream()
                .flatMap(rule -> rule.find(code))
                .map(DataFramePitfalls::withUsableChanges)
                .distinct()
                .sorted(Comparator.comparingInt(suspect -> suspect.span().start()))
                .toList();
    }

    /** Edits can collide where they reach one place through a variable and directly, and two guesses can come out the same. */
    private static Suspect withUsableChanges(Suspect suspect) {
        Set<List<Edit>> seen = new HashSet<>();
        List<Change> usable = suspect.changes().stream()
                .filter(change -> !change.edits().isEmpty() && areApart(change.edits()) && seen.add(change.edits()))
                .toList();
        return new Suspect(
                suspect.knownIssue(), suspect.kind(), suspect.span(), suspect.why(), suspect.columns(), usable);
    }

    private static boolean areApart(List<Edit> edits) {
        return IntStream.range(1, edits.size())
                .allMatch(index -> edits.get(index - 1).span().end()
                        <= edits.get(index).span().start());
    }
}
