package dev.pipewright.agents.pitfalls;

import dev.pipewright.agents.pitfalls.Suspect.Kind;
import dev.pipewright.integrations.sql.Span;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The built-in known issues of a migration. Each has an entry under its id in the {@link Catalogue}. */
public enum MigrationIssue {
    UNBOUND_PARAMETER(Kind.SYNTAX),
    JOIN_TYPE(Kind.COMPLEX_LOGIC),
    OUTER_JOIN_FILTER(Kind.COMPLEX_LOGIC),
    FILE_BY_POSITION(Kind.SIMPLE_LOGIC),
    EMPTY_STRING(Kind.SIMPLE_LOGIC),
    CONCAT_NULL(Kind.SIMPLE_LOGIC),
    IIF_DEFAULT(Kind.SIMPLE_LOGIC),
    DATE_MASK(Kind.SYNTAX),
    INTEGER_ROUNDING(Kind.SIMPLE_LOGIC),
    ROUNDING_MODE(Kind.SIMPLE_LOGIC),
    INTEGER_DIVISION(Kind.SIMPLE_LOGIC),
    SYSDATE_TIME(Kind.SIMPLE_LOGIC),
    DATE_TRUNC(Kind.SYNTAX),
    DATE_DIFF_UNIT(Kind.SIMPLE_LOGIC),
    REPLACE_LITERAL(Kind.SIMPLE_LOGIC),
    VARIABLE_PORT(Kind.COMPLEX_LOGIC),
    UNSTABLE_ROW_ID(Kind.COMPLEX_LOGIC),
    LEGACY_FUNCTION(Kind.SYNTAX),
    DECODE_NULL(Kind.SIMPLE_LOGIC),
    GREATEST_NULL(Kind.SIMPLE_LOGIC),
    SUBSTRING_START(Kind.SIMPLE_LOGIC),
    TRIM_PADDING(Kind.SIMPLE_LOGIC),
    PYTHON_IN_SQL(Kind.SYNTAX),
    COLUMN_LOGIC(Kind.SYNTAX),
    NEGATION_LOSES_NULLS(Kind.SIMPLE_LOGIC),
    ROUTER_OVERLAP(Kind.COMPLEX_LOGIC),
    OUTER_JOIN_SIDE(Kind.COMPLEX_LOGIC),
    LOOKUP_MULTIPLE_MATCH(Kind.COMPLEX_LOGIC),
    LOOKUP_NULL_KEY(Kind.SIMPLE_LOGIC),
    UNCONNECTED_LOOKUP(Kind.SYNTAX),
    LOOKUP_BROADCAST(Kind.OPTIMIZATION),
    AGGREGATOR_LAST_ROW(Kind.COMPLEX_LOGIC),
    NULL_ORDERING(Kind.SIMPLE_LOGIC),
    NEEDLESS_SORT(Kind.OPTIMIZATION),
    RANK_TIES(Kind.SIMPLE_LOGIC),
    UNION_DUPLICATES(Kind.SIMPLE_LOGIC),
    UNION_BY_POSITION(Kind.SIMPLE_LOGIC),
    SEQUENCE_GAPS(Kind.COMPLEX_LOGIC),
    UPDATE_STRATEGY_CODES(Kind.COMPLEX_LOGIC),
    REPEATED_TARGET_KEY(Kind.COMPLEX_LOGIC),
    DECIMAL_OVERFLOW(Kind.SIMPLE_LOGIC);

    private final Kind kind;

    MigrationIssue(Kind kind) {
        this.kind = kind;
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public Kind kind() {
        return kind;
    }

    public Suspect at(Span span, String why, Set<String> columns, List<Change> changes) {
        return new Suspect(id(), kind, span, why, columns, changes);
    }
}
