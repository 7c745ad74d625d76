package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Pitfall;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;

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
        return find(
                script,
                (rule, code) ->
                        Catalogue.guarded(rule, script, () -> rule.find(code).toList()));
    }

    static List<Suspect> find(Script script, BiFunction<Rule, Code, List<Suspect>> applying) {
        if (!script.isPython()) {
            return List.of();
        }
        Code code = new Code(script);
        return RULES.stream()
                .flatMap(rule -> applying.apply(rule, code).stream())
                .map(suspect -> suspect.withChangesThatFit(script.text()))
                .distinct()
                .sorted(Comparator.comparingInt(suspect -> suspect.span().start()))
                .toList();
    }
}
