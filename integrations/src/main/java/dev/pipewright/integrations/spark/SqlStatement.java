package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.spark.SqlText.Named;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What one statement of Spark SQL does, and to which table.
 *
 * @param verb the position of the word that says so, after any CTEs
 */
record SqlStatement(SqlText sql, Kind kind, int verb, Named target) {
    enum Kind {
        QUERY,
        /** Changes only the session. */
        SETTING,
        /** Housekeeping and grants, which change no row. */
        NO_EFFECT,
        CREATE_VIEW,
        /** Also a view that outlasts the session. */
        CREATE_TABLE,
        INSERT,
        MERGE,
        UPDATE,
        DELETE,
        TRUNCATE,
        DROP,
        UNKNOWN
    }

    private static final String[] QUERIES = {"SELECT", "WITH", "VALUES", "FROM", "TABLE", "("};
    private static final Pattern SETTINGS = Pattern.compile(
            "(SET|RESET|DECLARE)\\b(?! CATALOG)|(CREATE (OR REPLACE )?|DROP )TEMP\\w* (FUNCTION|VARIABLE)");
    private static final Pattern WITHOUT_EFFECT = Pattern.compile(
            "(USE|OPTIMIZE|VACUUM|ANALYZE|GRANT|REVOKE|COMMENT|REFRESH|MSCK|REPAIR|UNCACHE|CLEAR|COMMIT|SHOW|EXPLAIN|DESC"
                    + "|DESCRIBE|REMOVE WIDGET|SET CATALOG)\\b|(CREATE|DROP|ALTER) (SCHEMA|DATABASE|CATALOG|NAMESPACE|VOLUME)\\b"
                    + "|CACHE (?!.* (SELECT|AS) )|ALTER (TABLE|VIEW) (?!.* ADD COLUMNS? ).* (TBLPROPERTIES|OWNER|TAGS|CONSTRAINT|COMMENT|CLUSTER BY|RECOVER)\\b");

    /** The text has no semicolon between statements. */
    static SqlStatement of(String text) {
        SqlText sql = new SqlText(text);
        String words =
                IntStream.range(0, Math.min(sql.end(), 200)).mapToObj(sql::word).collect(Collectors.joining(" "));
        int verb = verb(sql);
        if (verb == sql.end()) {
            return at(sql, Kind.QUERY, 0, sql.end());
        }
        if (SETTINGS.matcher(words).lookingAt() || WITHOUT_EFFECT.matcher(words).lookingAt()) {
            return at(sql, SETTINGS.matcher(words).lookingAt() ? Kind.SETTING : Kind.NO_EFFECT, 0, sql.end());
        }
        int object = sql.skip(1, "OR", "REPLACE", "GLOBAL", "TEMP", "TEMPORARY", "EXTERNAL", "MATERIALIZED", "LAZY");
        boolean isRelation = sql.is(object, "TABLE", "VIEW");
        int name = sql.skip(object + 1, "IF", "NOT", "EXISTS");
        Kind created =
                sql.is(0, "CACHE") || sql.is(object - 1, "TEMP", "TEMPORARY") ? Kind.CREATE_VIEW : Kind.CREATE_TABLE;
        boolean toFolder = sql.is(sql.skip(verb + 2, "LOCAL"), "DIRECTORY");
        return switch (sql.word(verb)) {
            case "CREATE", "REPLACE", "CACHE" -> at(sql, isRelation ? created : Kind.UNKNOWN, verb, name);
            case "DROP" -> at(sql, isRelation ? Kind.DROP : Kind.UNKNOWN, verb, name);
            case "INSERT" ->
                at(sql, sql.is(0, "FROM") || toFolder ? Kind.UNKNOWN : Kind.INSERT, verb, sql.skip(verb + 2, "TABLE"));
            case "MERGE" -> at(sql, Kind.MERGE, verb, sql.find(verb, sql.end(), "INTO") + 1);
            case "UPDATE" -> at(sql, verb == 0 ? Kind.UPDATE : Kind.UNKNOWN, verb, 1);
            case "DELETE" -> at(sql, verb == 0 ? Kind.DELETE : Kind.UNKNOWN, verb, 2);
            case "TRUNCATE" -> at(sql, Kind.TRUNCATE, verb, sql.skip(1, "TABLE"));
            default -> at(sql, Kind.UNKNOWN, verb, sql.end());
        };
    }

    private static SqlStatement at(SqlText sql, Kind kind, int verb, int target) {
        return new SqlStatement(sql, kind, verb, sql.name(target));
    }

    /** A statement that begins like a query may turn out to write. For one that does not, the end. */
    private static int verb(SqlText sql) {
        if (!sql.is(0, QUERIES)) {
            return 0;
        }
        int select = sql.find(0, sql.end(), "SELECT");
        return sql.outermost(0, sql.end()).stream()
                .filter(at -> (sql.is(at, "INSERT") && sql.is(at + 1, "INTO", "OVERWRITE"))
                        || (sql.is(at, "MERGE", "UPDATE", "DELETE") && sql.is(at - 1, ")") && at < select))
                .findFirst()
                .orElse(sql.end());
    }

    boolean startsQuery(int at) {
        return sql.is(at, QUERIES);
    }

    TableName table() {
        return target.name();
    }

    /** Whether it leaves a table that exists as it is. */
    boolean ifAbsent() {
        return sql.find(0, target.after(), "EXISTS") < target.after();
    }

    /** Where the query of a CREATE starts; the end when it has none. */
    int body() {
        int at = sql.find(target.after(), sql.end(), "SELECT", "VALUES", "AS");
        while (at < sql.end() && sql.is(at - 1, "STORED")) {
            at = sql.find(at + 1, sql.end(), "SELECT", "VALUES", "AS");
        }
        return sql.skip(at, "AS");
    }

    /** What a CREATE without a query takes its columns from: LIKE, CLONE, or the files that it names. */
    Optional<TableName> copied() {
        if (body() < sql.end()) {
            return Optional.empty();
        }
        int like = sql.find(target.after(), sql.end(), "LIKE", "CLONE");
        return like < sql.end()
                ? Optional.of(sql.name(like + 1).name())
                : IntStream.range(target.after(), sql.end())
                        .filter(at -> sql.unquoted(at).matches("(?i)path|location")
                                && sql.token(sql.skip(at + 1, "=")).matches("['\"].*"))
                        .filter(at -> kind == Kind.CREATE_VIEW || !sql.is(target.after(), "("))
                        .mapToObj(at -> TableName.ofPath(sql.unquoted(sql.skip(at + 1, "="))))
                        .findFirst();
    }
}
