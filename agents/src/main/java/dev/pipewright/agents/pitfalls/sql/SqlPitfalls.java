package dev.pipewright.agents.pitfalls.sql;

import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Pitfall;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.pitfalls.Script.Engine;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.sql.syntax.Node;
import dev.pipewright.integrations.sql.syntax.Syntax;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** The known issues in a script's SQL: the whole of an SQL file, or the strings and cells of a Python script. */
public final class SqlPitfalls implements Pitfall {
    private static final List<Rule> RULES = List.of(
            new PythonInSql(),
            new LegacyFunction(),
            new LegacyDateFunction(),
            new LegacyWords(),
            new Decode(),
            new UnconnectedLookup(),
            new WrongDateMask(),
            new MissingDateMask(),
            new DateTruncation(),
            new DateDifference(),
            new LostTime(),
            new NullConcatenation(),
            new IntegerCast(),
            new RoundingFunction(),
            new MissingRounding(),
            new IntegerDivision(),
            new MissingDefault(),
            new EmptyString(),
            new LiteralReplacement(),
            new SubstringStart(),
            new Trimming(),
            new NullExtremes(),
            new OuterJoinFilter(),
            new JoinType(),
            new CommaJoin(),
            new LostLookupCondition(),
            new LookupMatches(),
            new ChosenRow(),
            new NullKeys(),
            new Negation(),
            new RouterOverlap(),
            new UnionDuplicates(),
            new UnionByPosition(),
            new NullOrder(),
            new RankTies(),
            new AggregatorLastRow(),
            new VariablePort(),
            new GeneratedIds(),
            new UpdateStrategy(),
            new Overflow(),
            new FileHeader(),
            new ShuffledLookup(),
            new NeedlessSort());

    @Override
    public List<Suspect> find(Script script) {
        return find(
                script,
                (rule, code) ->
                        Catalogue.guarded(rule, script, () -> rule.find(code).toList()));
    }

    static List<Suspect> find(Script script, BiFunction<Rule, SqlCode, List<Suspect>> applying) {
        Python python = Python.of(script.isPython() ? script.text() : "");
        List<SqlPlace> places = script.isPython() ? SqlPlace.in(python) : SqlPlace.in(script);
        List<FilledSql> filled = script.isPython()
                ? places.stream().map(place -> FilledSql.of(python, place)).toList()
                : List.of();
        List<Suspect> found = new ArrayList<>();
        List<SqlCode> codes = read(script, python, places, at -> places.get(at).sql());
        for (int at = 0; at < places.size(); at++) {
            SqlPlace place = places.get(at);
            suspects(codes.get(at), applying).forEach(suspect -> found.add(inScript(place, suspect)));
        }
        if (filled.stream().anyMatch(sql -> !sql.pieces().isEmpty())) {
            codes = read(script, python, places, at -> filled.get(at).sql());
            for (int at = 0; at < places.size(); at++) {
                FilledSql sql = filled.get(at);
                suspects(codes.get(at), applying)
                        .map(suspect -> moved(suspect, sql.inScript(suspect.span()), sql::inScript))
                        .filter(suspect -> !suspect.changes().isEmpty())
                        .forEach(found::add);
            }
        }
        return found.stream()
                .map(suspect -> suspect.withChangesThatFit(script.text()))
                .sorted(Comparator.comparingInt(suspect -> suspect.span().start()))
                .toList();
    }

    /** Together, since one place may read a view that another defines. */
    private static List<SqlCode> read(Script script, Python python, List<SqlPlace> places, IntFunction<String> sqlAt) {
        Hints hints = new Hints(script);
        Scope scope = new Scope(script);
        Reach reach = new Reach();
        List<SqlCode> codes = new ArrayList<>();
        for (SqlPlace place : places) {
            Syntax syntax = Syntax.of(sqlAt.apply(codes.size()), script.engine() == Engine.SPARK);
            Node root = parse(place, syntax);
            scope.add(root, nameGiven(python, place, "createOrReplaceTempView"));
            reach.add(root, nameGiven(python, place, "withColumn").or(() -> nameGiven(python, place, "alias")));
            codes.add(SqlCode.of(script, root, syntax.tokens(), scope, reach, hints));
        }
        return codes;
    }

    private static Stream<Suspect> suspects(SqlCode code, BiFunction<Rule, SqlCode, List<Suspect>> applying) {
        return RULES.stream().flatMap(rule -> applying.apply(rule, code).stream());
    }

    private static Node parse(SqlPlace place, Syntax syntax) {
        SparkSql embedded = place.embedded();
        return switch (embedded == null ? SparkSql.Kind.STATEMENT : embedded.kind()) {
            case STATEMENT -> syntax.statements();
            case EXPRESSION -> syntax.item();
            case CONDITION -> syntax.condition();
        };
    }

    /** The name that a call of this method gives to what the SQL computes. */
    private static Optional<String> nameGiven(Python python, SqlPlace place, String method) {
        SparkSql embedded = place.embedded();
        Call holder = embedded == null ? null : embedded.call();
        if (holder == null) {
            return Optional.empty();
        }
        return python.calls().stream()
                .filter(call -> call.name().equals(method))
                .filter(call -> {
                    Expression named = method.equals("withColumn")
                            ? call.argument(1, "col").orElse(null)
                            : call.receiver();
                    return named != null && python.resolve(named).span().contains(holder.span());
                })
                .findFirst()
                .flatMap(call -> call.argument(0, "name", "colName"))
                .flatMap(python::string);
    }

    /** A change that would cut through Jinja's statements is left out: what they print is not known. */
    private static Suspect inScript(SqlPlace place, Suspect suspect) {
        return moved(
                suspect,
                place.inScript(suspect.span()),
                edits -> edits.stream()
                                .anyMatch(edit -> edit.span().in(place.sql()).contains("{%")
                                        || edit.text().contains("{%"))
                        ? Optional.empty()
                        : place.inScript(edits));
    }

    private static Suspect moved(
            Suspect suspect, Span span, Function<List<Change.Edit>, Optional<List<Change.Edit>>> inScript) {
        List<Change> changes = suspect.changes().stream()
                .flatMap(
                        change -> inScript
                                .apply(change.edits())
                                .map(edits -> new Change(change.description(), edits, change.certain()))
                                .stream())
                .toList();
        return new Suspect(suspect.knownIssue(), suspect.kind(), span, suspect.why(), suspect.columns(), changes);
    }
}
