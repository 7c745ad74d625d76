package dev.pipewright.agents.drift;

import dev.pipewright.agents.spellings.ColumnFacts;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.agents.spellings.Family;
import dev.pipewright.agents.spellings.NullPlaceholder;
import dev.pipewright.agents.spellings.Respelling;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.sql.Dialect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Lists the readings that can read every one of today's values. Which is right is for the shared rows to say. */
final class Readings {
    private static final int VALUES_PER_SHAPE = 60;
    private static final int SAMPLED_VALUES = 600;

    /** Finding each value's shape is slow, so of a large column only so many of the values that it always had are looked at. */
    private static final int FAMILIAR_VALUES = 5_000;

    private final Days days;
    private final List<Respelling> respellings;
    private final Map<String, String> announcedRenames = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<List<Column>, List<ColumnReading>> known = new HashMap<>();
    private final Map<String, List<String>> samples = new HashMap<>();

    Readings(Days days, List<Respelling> respellings, Map<String, String> announcedRenames) {
        this.days = days;
        this.respellings = respellings;
        this.announcedRenames.putAll(announcedRenames);
    }

    /** Today's column that upstream's DDL says this one became. */
    Optional<Column> announced(Column before) {
        return Optional.ofNullable(announcedRenames.get(before.name())).flatMap(days.today()::column);
    }

    /** Where the column is expected to be today: under its announced name, else under its own. */
    Optional<Column> expected(Column before) {
        return announced(before).or(() -> days.today().column(before.name()));
    }

    /** Only a new column can be a renamed one: a look-alike that was always there means something else. */
    List<Column> homes(Column before) {
        return expected(before).map(List::of).orElseGet(days::added);
    }

    /** The column as it is, if the two types can be compared at all. */
    Optional<ColumnReading> plain(Column before, Column from) {
        boolean comparable = before.type().equals(from.type())
                || (Family.of(before).isNumber() && Family.of(from).isNumber());
        return comparable ? Optional.of(new ColumnReading(before, from, List.of())) : Optional.empty();
    }

    /** The columns that have the name and the type that they had, as they are. */
    List<ColumnReading> inPlace() {
        return days.good().columns().stream()
                .flatMap(before -> expected(before)
                        .filter(from -> from.type().equals(before.type()))
                        .map(from -> new ColumnReading(before, from, List.of()))
                        .stream())
                .filter(ColumnReading::isUntouched)
                .toList();
    }

    /** Simplest first. */
    List<ColumnReading> all(Column before, Column from) {
        return suggested(before, from).stream().filter(this::readsEveryValue).toList();
    }

    /** As {@link #all}, before any has been tried on today's values. */
    List<ColumnReading> suggested(Column before, Column from) {
        return known.computeIfAbsent(List.of(before, from), pair -> find(before, from));
    }

    private List<ColumnReading> find(Column before, Column from) {
        ColumnFacts facts = new ColumnFacts(
                before,
                sample(commonest(days.good(), before)),
                days.nullsBefore(before) > 0,
                from,
                sample(todaysValues(before, from)));
        List<ColumnReading> readings = new ArrayList<>();
        addAfter(List.of(), facts, readings);
        for (List<String> placeholders : NullPlaceholder.suspects(facts)) {
            addAfter(List.of(NullPlaceholder.conversion(facts, placeholders)), facts.without(placeholders), readings);
        }
        return readings;
    }

    private void addAfter(List<Conversion> first, ColumnFacts facts, List<ColumnReading> readings) {
        ColumnReading start = new ColumnReading(facts.before(), facts.today(), first);
        List<ColumnReading> converted = respellings.stream()
                .flatMap(respelling -> respelling.conversions(facts).stream())
                .map(conversion -> new ColumnReading(
                        facts.before(),
                        facts.today(),
                        Stream.concat(first.stream(), Stream.of(conversion)).toList()))
                .toList();
        // Between kinds of number a lossless cast comes first, since it gives consumers their old type back.
        boolean sameKind = facts.before().type().equals(facts.today().type())
                || (facts.was() == facts.is() && facts.is().isNumber());
        if (!sameKind) {
            readings.addAll(converted);
        }
        if (plain(facts.before(), facts.today()).isPresent()) {
            readings.add(start);
        }
        if (sameKind) {
            readings.addAll(converted);
        }
    }

    boolean readsEveryValue(ColumnReading reading) {
        int last = reading.steps().size() - 1;
        if (last < 0 || reading.steps().get(last).knownIssue().equals(NullPlaceholder.ID)) {
            return true;
        }
        Conversion conversion = reading.steps().get(last);
        String value = new ColumnReading(
                        reading.before(), reading.from(), reading.steps().subList(0, last))
                .today();
        try {
            return days.number(
                            "select count(*) from (select 1 from %s t where %s is not null and (try(%s) is null or not coalesce(try(%s), false)) limit 1)"
                                    .formatted(
                                            days.today().table(),
                                            value,
                                            conversion.sql(Dialect.DUCKDB, value),
                                            conversion.guard().replace(Conversion.VALUE, value)))
                    == 0;
        } catch (QueryException doesNotApplyToThisType) {
            return false;
        }
    }

    private String todaysValues(Column before, Column from) {
        if (days.today().rows() <= FAMILIAR_VALUES || !before.type().equals(from.type())) {
            return counted(days.today(), from);
        }
        return "%s union (select * from (%s) today anti join %s g on today.v = g.%s)"
                .formatted(
                        commonest(days.today(), from),
                        counted(days.today(), from),
                        days.good().table(),
                        Sql.identifier(before.name()));
    }

    private static String commonest(Days.Side side, Column column) {
        return side.rows() <= FAMILIAR_VALUES
                ? counted(side, column)
                : "(%s order by n desc, hash(v) limit %d)".formatted(counted(side, column), FAMILIAR_VALUES);
    }

    private static String counted(Days.Side side, Column column) {
        return "select %s as v, count(*) as n from %s group by 1"
                .formatted(Sql.identifier(column.name()), side.table());
    }

    /** The commonest values of each shape, so that one odd value in a million is seen. */
    private List<String> sample(String counted) {
        String query = """
        select v from (
          select v, row_number() over (partition by translate(v, '012345678', '999999999') order by n desc, hash(v)) as place, n
          from (select cast(v as varchar) as v, n from (%s)) where v is not null)
        where place <= %d order by place, n desc, hash(v) limit %d""".formatted(counted, VALUES_PER_SHAPE, SAMPLED_VALUES);
        return samples.computeIfAbsent(query, days.duck()::texts);
    }
}
