package dev.pipewright.integrations.data;

import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A database in which a repository's own SQL may run: it sees the named tables, no file and no network, for a limited time. */
public final class Confined {
    private final Duck duck;
    private final Duration timeLimit;
    private final Instant deadline;

    /** {@code relations} maps each name that queries may use to what it stands for. */
    public Confined(Duck duck, Map<String, String> relations, Duration timeLimit) {
        this.duck = duck;
        this.timeLimit = timeLimit;
        this.deadline = Instant.now().plus(timeLimit);
        relations.forEach((name, relation) ->
                duck.execute("create temp view %s as select * from %s".formatted(Sql.identifier(name), relation)));
        // One thread keeps row order, and with it sums of floats and ties in windows, the same in every replay.
        duck.execute("set threads = 1; set enable_external_access = false; set lock_configuration = true");
    }

    public Duck duck() {
        return duck;
    }

    /** Runs one statement, which has no semicolon at its end. */
    public void execute(String sql) {
        refuseASecondStatement(sql);
        try {
            duck.execute(sql, (int)
                    Math.max(1, Duration.between(Instant.now(), deadline).toSeconds() + 1));
        } catch (QueryException e) {
            boolean late = Instant.now().isAfter(deadline);
            throw late
                    ? new QueryException(
                            new SQLException("Query exceeded the time limit of " + timeLimit.toSeconds() + " s", e))
                    : e;
        }
    }

    /** Only DuckDB knows what it takes for a string. Two commas in a row are legal there and nowhere else. */
    private void refuseASecondStatement(String sql) {
        if (sql.contains(";") && syntaxError(sql.replace(";", ",,")).isPresent()) {
            throw new QueryException(new SQLException("Parser Error: "
                    + syntaxError(sql).orElse("syntax error at or near \";\": only one SELECT is allowed")));
        }
    }

    private Optional<String> syntaxError(String sql) {
        return duck
                .texts(
                        "select answer ->> 'error_message' from (select json_serialize_sql(%s) as answer) where (answer ->> 'error_type') = 'parser'"
                                .formatted(Sql.literal(sql)))
                .stream()
                .findFirst();
    }
}
