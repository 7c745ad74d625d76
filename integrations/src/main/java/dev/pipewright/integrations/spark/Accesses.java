package dev.pipewright.integrations.spark;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Argument;
import dev.pipewright.integrations.python.Expression.Attribute;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.spark.SqlText.Range;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a script reads and writes, from its text and that of the files which it includes. */
final class Accesses {
    private static final Set<String> READS = Set.of("table", "load", "jdbc");
    private static final Set<String> WRITES = Set.of(
            "save",
            "jdbc",
            "saveAsTable",
            "insertInto",
            "create",
            "replace",
            "createOrReplace",
            "append",
            "overwrite",
            "overwritePartitions");
    private static final int LONGEST_CHAIN = 100;

    final Set<TableName> reads = new LinkedHashSet<>();
    final Set<TableName> writes = new LinkedHashSet<>();
    final Set<TableName> changes = new LinkedHashSet<>();
    final Set<String> unresolved = new LinkedHashSet<>();
    final Set<String> readAsCsv = new HashSet<>();

    /** Whether it only declares its tables, and puts no rows in them. */
    boolean onlyDeclares = true;

    boolean queries;

    private final Set<String> views = new HashSet<>();
    private final GivenValues given;
    private final PossibleStrings strings;
    private final Python script;
    private final Set<String> functions = new HashSet<>();
    private final IdentityHashMap<Call, Set<String>> frames = new IdentityHashMap<>();

    /** The code of the call that is being looked at. */
    private String visited = "";

    /** {@code programs} come in the order in which they run, the script last. */
    Accesses(List<Python> programs, Map<String, String> parameters) {
        UsedCalls used = new UsedCalls(programs);
        Map<Python, List<Call>> calls = new LinkedHashMap<>();
        programs.forEach(program -> calls.put(program, used.in(program)));
        this.given = new GivenValues(programs, parameters);
        this.strings = new PossibleStrings(calls, given);
        this.script = programs.get(programs.size() - 1);
        for (Python program : programs) {
            for (Call call : requireNonNull(calls.get(program))) {
                if (program.statementOf(call).keyword().equals("def")) {
                    functions.add(call.name());
                } else if (call.receiver() != null) {
                    visited = program.source(call);
                    visit(program, call);
                }
            }
        }
    }

    /** The script's calls that give a table as a DataFrame. Where a function reads several, the calls of that function. */
    List<Call> framesOf(TableName table) {
        List<Call> reading = script.calls().stream()
                .filter(call -> frames.getOrDefault(call, Set.of()).contains(table.key()))
                .toList();
        List<Call> alone = reading.stream()
                .filter(call -> requireNonNull(frames.get(call)).size() == 1)
                .toList();
        Predicate<String> isIt = value ->
                TableName.of(value).mayBe(table) || TableName.ofPath(value).mayBe(table);
        return Stream.of(
                        alone,
                        callsOfFunctions(values -> values.stream().allMatch(isIt)),
                        reading,
                        callsOfFunctions(values -> values.stream().anyMatch(isIt)))
                .filter(calls -> !calls.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** Of the script's own, by the values that an argument may have. */
    private List<Call> callsOfFunctions(Predicate<List<String>> wanted) {
        return script.calls().stream()
                .filter(call -> functions.contains(call.name())
                        && !script.statementOf(call).keyword().equals("def"))
                .filter(call -> call.arguments().stream()
                        .anyMatch(argument -> wanted.test(strings.of(script, argument.value()))))
                .toList();
    }

    /** What a variable or a widget of this name holds at a place in the script. */
    String valueOf(String code, int offset) {
        String value = strings.ofCode(script, code, offset).get(0);
        return value.equals(PossibleStrings.UNKNOWN) ? given.widgets().getOrDefault(code, value) : value;
    }

    private void visit(Python program, Call call) {
        String name = call.name();
        if (name.equals("sql")) {
            if (!isOfSqlFile(program, call)) {
                first(program, call, 0, "sqlQuery").forEach(this::sql);
            }
        } else if (name.matches("create(OrReplace)?(Global)?TempView|registerTempTable")) {
            first(program, call, 0, "name")
                    .forEach(view -> views.add(TableName.of(view).key()));
        } else if (name.matches("forName|forPath")) {
            boolean alters =
                    program.calls().stream().anyMatch(other -> other.name().matches("merge|update|delete"));
            first(program, call, 1, "tableOrViewName", "path").stream()
                    .map(name.equals("forName") ? TableName::of : TableName::ofPath)
                    .forEach(alters ? table -> write(table, true) : this::read);
        } else if (READS.contains(name) || WRITES.contains(name) || Chain.FILE_FORMATS.contains(name)) {
            chain(program, call);
        }
    }

    /** The file that it names is among the programs, and says itself what it reads. */
    private static boolean isOfSqlFile(Python program, Call sql) {
        return sql.argument(0, "sqlQuery")
                        .map(program::resolve)
                        .filter(text -> text instanceof Call read && read.name().matches("read(_text)?"))
                        .isPresent()
                && Programs.sqlFiles(program).anyMatch(name -> !name.contains("{"));
    }

    private List<String> first(Python program, Call call, int position, String... keywords) {
        return call.argument(position, keywords)
                .map(value -> strings.of(program, value))
                .orElse(List.of());
    }

    private void chain(Python program, Call last) {
        Deque<Call> calls = new ArrayDeque<>();
        Expression link = last;
        while (link instanceof Call call && call.receiver() != null && calls.size() < LONGEST_CHAIN) {
            calls.push(call);
            link = call.name().equals("writeTo")
                    ? new Attribute(call, "write", call.span(), call.span())
                    : program.resolve(call.receiver());
        }
        String start = link instanceof Attribute property ? property.name() : "";
        boolean isWriter =
                start.equals("write") && (WRITES.contains(last.name()) || Chain.FILE_FORMATS.contains(last.name()));
        boolean isReader = start.equals("read")
                && calls.stream()
                                .filter(call -> READS.contains(call.name()) || Chain.FILE_FORMATS.contains(call.name()))
                                .count()
                        == 1
                && !WRITES.contains(last.name().replace("jdbc", ""));
        if (!isWriter && !isReader) {
            if (last.name().equals("table") && last.arguments().size() == 1) {
                first(program, last, 0, "tableName").forEach(table -> readFrame(last, TableName.of(table)));
            }
            return;
        }
        for (Chain chain : chains(program, calls, isWriter)) {
            if (isWriter) {
                chain.tables()
                        .forEach(table -> write(
                                table,
                                last.name().equals("overwrite")
                                        || chain.replacing()
                                                .filter(kept -> !kept.equals("true"))
                                                .isPresent()));
            } else {
                chain.query()
                        .map(query -> TableMentions.in(new SqlText(query)))
                        .orElseGet(chain::tables)
                        .forEach(table -> readFrame(last, table));
                if (chain.format().equals("csv")) {
                    chain.tables().forEach(table -> readAsCsv.add(table.key()));
                }
            }
        }
    }

    /** One for each value of the argument that has most, as in a loop over tables. */
    private List<Chain> chains(Python program, Collection<Call> calls, boolean isWriter) {
        IdentityHashMap<Argument, List<String>> values = new IdentityHashMap<>();
        calls.forEach(call ->
                call.arguments().forEach(argument -> values.put(argument, strings.of(program, argument.value()))));
        List<Chain> chains = new ArrayList<>();
        for (int turn = 0;
                turn < values.values().stream().mapToInt(List::size).max().orElse(1);
                turn++) {
            List<Chain.Step> steps = new ArrayList<>();
            for (Call call : calls) {
                Chain.Step step = new Chain.Step(call.name(), new ArrayList<>(), new HashMap<>());
                for (Argument argument : call.arguments()) {
                    List<String> all = requireNonNull(values.get(argument));
                    if (argument.keyword().isEmpty()) {
                        step.arguments().add(all.get(turn % all.size()));
                    } else {
                        step.named().put(argument.keyword(), all.get(turn % all.size()));
                    }
                }
                steps.add(step);
            }
            chains.add(new Chain(steps, isWriter));
        }
        return chains;
    }

    private void sql(String written) {
        SqlText text = new SqlText(
                SqlParameters.filled(written, given.widgets(), name -> Optional.of(PossibleStrings.UNKNOWN)));
        if (text.is(0, PossibleStrings.UNKNOWN)) {
            unresolved.add(visited);
        }
        for (Range range : text.statements()) {
            SqlStatement statement = SqlStatement.of(text.slice(range.start(), range.end()));
            if (statement.kind() != SqlStatement.Kind.NO_EFFECT) {
                TableMentions.in(statement.sql()).forEach(this::read);
            }
            switch (statement.kind()) {
                case CREATE_VIEW -> {
                    statement.copied().ifPresent(this::read);
                    views.add(statement.table().key());
                }
                case CREATE_TABLE -> create(statement);
                case INSERT ->
                    write(
                            statement.table(),
                            !statement.sql().is(statement.verb() + 1, "OVERWRITE")
                                    || statement.sql().is(statement.target().after(), "PARTITION"));
                case MERGE, UPDATE, DELETE -> write(statement.table(), true);
                case TRUNCATE -> write(statement.table(), false);
                case DROP -> {
                    views.remove(statement.table().key());
                    writes.removeIf(statement.table()::mayBe);
                }
                case QUERY, UNKNOWN -> queries = true;
                case SETTING, NO_EFFECT -> {}
            }
        }
    }

    private void create(SqlStatement statement) {
        boolean declaredOnly = onlyDeclares
                && statement.body() == statement.sql().end()
                && statement.copied().isEmpty();
        statement.copied().ifPresent(this::read);
        write(statement.table(), statement.ifAbsent());
        onlyDeclares = declaredOnly;
    }

    private void readFrame(Call call, TableName table) {
        if (!isOwn(table)) {
            frames.computeIfAbsent(call, key -> new HashSet<>()).add(table.key());
        }
        read(table);
    }

    private void read(TableName table) {
        known(table).filter(name -> !isOwn(name)).ifPresent(reads::add);
    }

    private boolean isOwn(TableName table) {
        return (table.schema().matches("|global_temp") && views.contains(table.key()))
                || writes.stream().anyMatch(table::mayBe);
    }

    private void write(TableName table, boolean keepsRows) {
        onlyDeclares = false;
        known(table).ifPresent(name -> {
            if (writes.stream().noneMatch(name::mayBe) && keepsRows) {
                changes.add(name);
            }
            // The last write counts for which table is the main one.
            writes.remove(name);
            writes.add(name);
        });
    }

    private Optional<TableName> known(TableName table) {
        if (table.table().isEmpty()
                || table.table().contains(PossibleStrings.UNKNOWN)
                || table.table().contains("$$")) {
            unresolved.add(visited);
            return Optional.empty();
        }
        return Optional.of(
                table.schema().contains(PossibleStrings.UNKNOWN)
                                || table.schema().contains("$")
                        ? new TableName("", table.table())
                        : table);
    }
}
