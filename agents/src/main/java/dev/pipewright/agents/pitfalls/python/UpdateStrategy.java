package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Binary;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Statement;
import dev.pipewright.integrations.sql.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The codes 0 to 3 mean insert, update, delete and reject, and the last two must not be written as rows. */
final class UpdateStrategy implements Rule {
    private static final List<String> VERBS = List.of("insert", "update", "delete", "reject");
    private static final int DELETE = 2;
    private static final int REJECT = 3;
    private static final Pattern ACTION =
            Pattern.compile("(?i)(^|_)(action|strategy)|^dd_|(^|_)(op|upd|dml|operation)(_code|_flag|_type)?$");
    private static final Pattern TEST = Pattern.compile("(?i)(~|not )?[^=!<>~]*?(==?|!=|<>|<=?|isin|\\bin\\b)(.*)");
    private static final Pattern CODE = Pattern.compile("(?i)\\b(?:[0-3]|DD_(?:INSERT|UPDATE|DELETE|REJECT))\\b");
    private static final String WHY =
            "The update strategy's codes 0, 1, 2 and 3 mean insert, update, delete and reject.";

    /** A column of codes, new in the DataFrame that {@code step} makes. */
    private record Action(String column, Call step, Span span, Set<Integer> codes) {}

    @Override
    public Stream<Suspect> find(Code code) {
        List<Action> actions = actions(code);
        return Stream.of(
                        miscoded(code).stream(),
                        Merge.all(code)
                                .flatMap(merge -> actions.stream()
                                        .filter(action -> code.frames()
                                                        .future(action.step())
                                                        .anyMatch(step -> step.is(
                                                                code.python().resolve(merge.source())))
                                                || code.frames().comesFrom(merge.source(), action.step()))
                                        .reduce((earlier, later) -> later)
                                        .flatMap(action -> unguarded(code, merge, action))
                                        .stream()),
                        actions.stream().flatMap(action -> unfiltered(code, action).stream()))
                .flatMap(found -> found);
    }

    static boolean isAction(String column) {
        return ACTION.matcher(column).find();
    }

    private static List<Action> actions(Code code) {
        Stream<Action> read = code.frames()
                .reads()
                .flatMap(step -> code.columns().readBy(step).stream()
                        .filter(column -> isAction(column.name()) && Type.named(column.type()) == Type.INTEGER)
                        .map(column -> new Action(column.name(), step, step.span(), Set.of(0, 1, DELETE, REJECT))));
        Stream<Action> computed = code.values().definitions().stream()
                .filter(definition -> isAction(definition.name())
                        || code.legacy().typeAt(definition.site()).equals("update_strategy"))
                .filter(definition -> code.isMethod(
                                code.python().resolve(definition.value()), "when", "otherwise", "cast")
                        || code.function(definition.value(), "when", "expr").isPresent())
                .map(definition -> new Action(
                        definition.name(),
                        code.values().stepOf(definition),
                        definition.value().span(),
                        codesIn(code.source(code.python().resolve(definition.value())))))
                .filter(action -> !action.codes().isEmpty());
        return Stream.concat(read, computed).toList();
    }

    private static Set<Integer> codesIn(String text) {
        return CODE.matcher(text)
                .results()
                .map(found ->
                        found.group().length() == 1 ? Integer.parseInt(found.group()) : codeNamedBy(found.group()))
                .collect(Collectors.toSet());
    }

    /** Negative unless the name has exactly one of the verbs. */
    private static int codeNamedBy(String name) {
        List<String> verbs =
                VERBS.stream().filter(name.toLowerCase(Locale.ROOT)::contains).toList();
        return verbs.size() == 1 ? VERBS.indexOf(verbs.get(0)) : -1;
    }

    /** All in one change, since codes are swapped in pairs. */
    private static Optional<Suspect> miscoded(Code code) {
        List<Edit> edits = new ArrayList<>();
        for (Statement statement : code.python().statements()) {
            int meant = statement.target().matches("(?i).*(non?|not)_.*") ? -1 : codeNamedBy(statement.target());
            Stream.ofNullable(statement.value())
                    .flatMap(value ->
                            statement.target().startsWith("DD_") ? Stream.of(value) : comparedWith(code, value))
                    .filter(given -> meant >= 0
                            && code.number(given)
                                    .filter(number -> number != meant)
                                    .isPresent())
                    .forEach(given -> edits.add(code.pen().replace(given, "%s", meant)));
        }
        code.python()
                .all(Name.class)
                .filter(name -> name.id().matches("DD_(INSERT|UPDATE|DELETE|REJECT)") && !code.binds(name.id()))
                .forEach(name -> edits.add(code.pen().replace(name, "%s", codeNamedBy(name.id()))));
        return edits.stream()
                .findFirst()
                .map(first -> MigrationIssue.UPDATE_STRATEGY_CODES.at(
                        first.span(),
                        WHY,
                        Set.of(),
                        List.of(code.pen().change("Give each action its code", edits, true))));
    }

    /** The code in {@code rows.filter(action == 1)}. */
    private static Stream<Expression> comparedWith(Code code, Expression frame) {
        return frame.walk()
                .filter(part -> code.isMethod(part, Frames.FILTERS))
                .flatMap(filter -> ((Call) filter).positional().stream())
                .flatMap(condition -> condition.bare() instanceof Binary test
                                && test.operator().equals("==")
                                && code.columnName(test.left())
                                        .filter(UpdateStrategy::isAction)
                                        .isPresent()
                        ? Stream.of(test.right())
                        : Stream.empty());
    }

    private static Optional<Suspect> unguarded(Code code, Merge merge, Action action) {
        List<Call> wrong = merge.clauses().stream()
                .filter(clause -> clause.argument(0, "condition")
                        .map(condition -> admitted(code, condition, action)
                                .filter(codes -> !codes.contains(codeNamedBy(clause.name())))
                                .isPresent())
                        .orElse(true))
                .toList();
        boolean forgetsDeletes = action.codes().contains(DELETE)
                && merge.clauses().stream().noneMatch(clause -> codeNamedBy(clause.name()) == DELETE);
        if (wrong.isEmpty() && !forgetsDeletes) {
            return Optional.empty();
        }
        String column = merge.ofSource(action.column());
        boolean isUpsert = code.legacy().hintsAt(merge.call(), "update else insert")
                || code.script()
                        .transformations()
                        .anyMatch(target ->
                                "YES".equalsIgnoreCase(target.attributes().get("Update else Insert")));
        List<Change> changes = new ArrayList<>();
        for (boolean deleting : forgetsDeletes ? List.of(true, false) : List.of(false)) {
            for (boolean upserting : List.of(isUpsert, !isUpsert)) {
                List<Edit> edits = new ArrayList<>();
                if (deleting) {
                    edits.add(code.pen()
                            .stepsBefore(
                                    merge.clauses().get(0),
                                    code.pen().write(".whenMatchedDelete(condition=%q)", column + " = " + DELETE)));
                }
                wrong.forEach(clause -> edits.add(guarding(
                        code,
                        clause,
                        column
                                + (upserting && codeNamedBy(clause.name()) != DELETE
                                        ? " IN (0, 1)"
                                        : " = " + codeNamedBy(clause.name())))));
                changes.add(code.pen()
                        .change(
                                "Guard each clause of the merge by its code"
                                        + (upserting ? ", and update or insert as the key requires" : ""),
                                edits,
                                upserting == isUpsert && deleting == forgetsDeletes));
            }
        }
        return Optional.of(MigrationIssue.UPDATE_STRATEGY_CODES.at(
                Code.step(merge.call()), WHY + " This merge does not go by them.", Set.of(), changes));
    }

    private static Edit guarding(Code code, Call clause, String condition) {
        String argument = code.pen().write("condition=%q", condition);
        int closing = clause.span().end() - 1;
        return clause.argument(0, "condition")
                .map(given -> code.pen().replace(given, "%q", condition))
                .orElseGet(() -> clause.arguments().isEmpty()
                        ? new Edit(new Span(closing, closing), argument)
                        : code.pen().firstArguments(clause, List.of(argument)));
    }

    private static Optional<Suspect> unfiltered(Code code, Action action) {
        List<Set<Integer>> passed = code.frames()
                .future(action.step())
                .filter(step -> code.isMethod(step, Frames.FILTERS))
                .flatMap(filter ->
                        filter
                                .argument(0, "condition")
                                .flatMap(condition -> admitted(code, condition, action))
                                .stream())
                .toList();
        List<Integer> open = Stream.of(REJECT, DELETE)
                .filter(number -> action.codes().contains(number)
                        && (passed.isEmpty()
                                || passed.stream().anyMatch(codes -> codes.size() > 1 && codes.contains(number))))
                .filter(number -> !code.isMethod(code.next(action.step()).orElse(null), Frames.FILTERS)
                        || passed.isEmpty()
                        || passed.get(0).contains(number))
                .toList();
        if (open.isEmpty() || Merge.all(code).findAny().isPresent()) {
            return Optional.empty();
        }
        List<Change> changes = new ArrayList<>();
        if (open.size() == 2) {
            changes.add(code.pen()
                    .change(
                            "Write neither deleted nor rejected rows",
                            code.pen()
                                    .stepsAfter(
                                            action.step(),
                                            code.pen().write(".filter(@col(%q).isin(0, 1))", action.column()))));
        }
        open.forEach(number -> changes.add(code.pen()
                .change(
                        number == REJECT ? "Leave out the rejected rows" : "Leave out the deleted rows",
                        List.of(code.pen()
                                .stepsAfter(
                                        action.step(),
                                        code.pen().write(".filter(@col(%q) != %s)", action.column(), number))),
                        open.size() == 1)));
        return Optional.of(MigrationIssue.UPDATE_STRATEGY_CODES.at(
                action.span(), WHY + " Rows with one of the last two are written here.", Set.of(), changes));
    }

    /** The codes that pass a condition, if it is one test of the action. */
    private static Optional<Set<Integer>> admitted(Code code, Expression condition, Action action) {
        String text = code.source(code.python().resolve(condition));
        Matcher test = TEST.matcher(text);
        if (!Naming.mentions(text, action.column())
                || !test.matches()
                || codesIn(test.group(3)).isEmpty()) {
            return Optional.empty();
        }
        Set<Integer> named = codesIn(test.group(3));
        boolean negated = test.group(1) != null || text.matches("(?i).*\\bnot in\\b.*");
        return Optional.of(IntStream.rangeClosed(0, REJECT)
                .boxed()
                .filter(number -> negated
                        != switch (test.group(2)) {
                            case "!=", "<>" -> !named.contains(number);
                            case "<" -> number < Collections.min(named);
                            case "<=" -> number <= Collections.min(named);
                            default -> named.contains(number);
                        })
                .collect(Collectors.toSet()));
    }
}
