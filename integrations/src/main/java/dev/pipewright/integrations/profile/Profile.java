package dev.pipewright.integrations.profile;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.profile.ColumnProfile.ValuePattern;
import dev.pipewright.integrations.text.RowValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A summary of a table that is small enough to keep for every run. */
public record Profile(long rows, List<ColumnProfile> columns) {
    static final int PATTERNS_KEPT = 5;
    private static final int LONGEST_SHAPE = 32;
    /** Hundreds of distinct counts in one query overflow the engine's stack and end the process. */
    private static final int COLUMNS_PER_QUERY = 16;

    private static final Pattern ORDERED =
            Pattern.compile("U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\\(.*\\)|DATE|TIME[A-Z_ ]*");

    /** Its classes take longer to compile than a small table takes to profile, so it is used only where it is needed. */
    private static final String UNICODE_SHAPE =
            "regexp_replace(regexp_replace(regexp_replace(start, '\\pN', '9', 'g'), '\\p{Lu}+', 'A', 'g'), '[\\p{Ll}\\p{Lt}\\p{Lm}\\p{Lo}\\pM]+', 'a', 'g')";

    private static final String ASCII_SHAPE =
            "regexp_replace(regexp_replace(start, '[A-Z]+', 'A', 'g'), '[a-z]+', 'a', 'g')";

    public Profile {
        columns = List.copyOf(columns);
    }

    /** Profiles anything that can follow {@code from}. */
    public static Profile of(Duck duck, String relation) {
        List<Column> columns = duck.columns(relation);
        long rows = duck.number("select count(*) from " + relation);
        List<ColumnProfile> profiles = new ArrayList<>();
        for (int start = 0; start < columns.size(); start += COLUMNS_PER_QUERY) {
            List<Column> batch = columns.subList(start, Math.min(columns.size(), start + COLUMNS_PER_QUERY));
            String aggregates = batch.stream().map(Profile::figures).collect(joining(", "));
            Iterator<@Nullable String> figures = duck.rows("select " + aggregates + " from " + relation)
                    .get(0)
                    .iterator();
            Map<String, List<ValuePattern>> patterns = patterns(duck, relation, batch);
            for (Column column : batch) {
                long nulls = rows - Long.parseLong(figures.next());
                long distinct = Long.parseLong(figures.next());
                profiles.add(new ColumnProfile(
                        column.name(),
                        column.type(),
                        nulls,
                        distinct,
                        figures.next(),
                        figures.next(),
                        patterns.getOrDefault(column.name(), List.of())));
            }
        }
        return new Profile(rows, profiles);
    }

    /** The name ignores case. */
    public Optional<ColumnProfile> column(String name) {
        return columns.stream()
                .filter(column -> column.name().equalsIgnoreCase(name))
                .findFirst();
    }

    /** Short sentences on what changed notably. They quote no values but the ends of numeric and date ranges. */
    public List<String> changesSince(Profile earlier) {
        return new ProfileChanges(earlier, this, value -> value).sentences();
    }

    /** The same, for text that may leave the service: ranges and shapes are marked as row values. */
    public List<String> markedChangesSince(Profile earlier) {
        return new ProfileChanges(earlier, this, RowValues::mark).sentences();
    }

    private static String figures(Column column) {
        String name = Sql.identifier(column.name());
        String range =
                ORDERED.matcher(column.type()).matches() ? "min(%1$s)::varchar, max(%1$s)::varchar" : "null, null";
        return ("count(%1$s), count(distinct %1$s), " + range).formatted(name);
    }

    private static boolean isAscii(Duck duck, String relation, List<Column> texts) {
        String hasOthers = texts.stream()
                .map(column -> "strlen(%1$s) <> length(%1$s)".formatted(Sql.identifier(column.name())))
                .collect(joining(" or "));
        return duck.rows("select 1 from " + relation + " where " + hasOthers + " limit 1")
                .isEmpty();
    }

    /** Of the text columns, by name. */
    private static Map<String, List<ValuePattern>> patterns(Duck duck, String relation, List<Column> columns) {
        List<Column> texts = columns.stream()
                .filter(column -> column.type().equals("VARCHAR"))
                .toList();
        String values = texts.stream()
                .map(column ->
                        "select %3$s as name, left(%1$s, 200) as start, count(*) as copies from %2$s where %1$s is not null group by 2"
                                .formatted(Sql.identifier(column.name()), relation, Sql.literal(column.name())))
                .collect(joining(" union all "));
        if (values.isEmpty()) {
            return Map.of();
        }
        // Plain digits go first and cheaply, which leaves few distinct values of ids and numbers to the slow patterns.
        String query = """
        select name, left(%4$s, %2$s) as shape, sum(copies) as n
        from (select name, translate(start, '012345678', '999999999') as start, sum(copies) as copies from (%1$s) group by 1, 2)
        group by 1, 2 qualify row_number() over (partition by name order by n desc, shape) <= %3$s order by n desc, shape""";
        Map<String, List<ValuePattern>> patterns = new HashMap<>();
        duck.rows(query.formatted(
                        values,
                        LONGEST_SHAPE,
                        PATTERNS_KEPT,
                        isAscii(duck, relation, texts) ? ASCII_SHAPE : UNICODE_SHAPE))
                .forEach(row -> patterns.computeIfAbsent(requireNonNull(row.get(0)), name -> new ArrayList<>())
                        .add(new ValuePattern(requireNonNull(row.get(1)), Long.parseLong(row.get(2)))));
        return patterns;
    }
}
