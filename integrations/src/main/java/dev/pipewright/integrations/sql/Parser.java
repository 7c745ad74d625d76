package dev.pipewright.integrations.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.data.NativeLibrary;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;

/** DuckDB's own parser, behind one shared connection. A model's text is only ever a parameter: it is never run. */
final class Parser {
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(2500).build())
            .build());

    private static @Nullable Connection connection;

    /** Preparing a statement takes as long as parsing a model. */
    private static final Map<String, PreparedStatement> PREPARED = new HashMap<>();

    private static final Map<String, Set<String>> FUNCTIONS = new HashMap<>();
    private static final RecentTrees RECENT = new RecentTrees(32 << 20);

    private Parser() {}

    /** The tree of the one SELECT, or else the char offset at which reading stopped. */
    record Outcome(@Nullable JsonNode tree, int stoppedAt) {}

    static Outcome parse(String sql) {
        JsonNode answer;
        try {
            answer = JSON.readTree(serialize(sql));
        } catch (JsonProcessingException tooDeep) {
            return new Outcome(null, 0);
        }
        if (answer.path("statements").size() == 1) {
            return new Outcome(answer.path("statements").path(0).path("node"), Integer.MAX_VALUE);
        }
        int[] chars = charOffsets(sql);
        int position = answer.path("position").asInt(chars.length - 1);
        return new Outcome(null, chars[Math.min(position, chars.length - 1)]);
    }

    /** Makes {@link #parse} quick for these. A round trip to DuckDB costs more than a short model's parsing. */
    static synchronized void parseAhead(Collection<String> queries) {
        Object[] unseen =
                queries.stream().filter(sql -> !RECENT.has(sql)).distinct().toArray();
        if (unseen.length < 2) {
            return;
        }
        try {
            PreparedStatement statement =
                    prepared("select sql, json_serialize_sql(sql) from (select unnest(?::varchar[]) as sql)");
            statement.setObject(1, statement.getConnection().createArrayOf("VARCHAR", unseen));
            try (ResultSet result = statement.executeQuery()) {
                while (result.next()) {
                    RECENT.put(result.getString(1), result.getString(2));
                }
            }
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** For each offset in UTF-8 bytes, which DuckDB reports, the offset in chars. */
    static int[] charOffsets(String sql) {
        int[] chars = new int[sql.getBytes(UTF_8).length + 1];
        int bytes = 0;
        for (int at = 0; at < sql.length(); at += Character.charCount(sql.codePointAt(at))) {
            int width = sql.charAt(at) < 0x80
                    ? 1
                    : Character.toString(sql.codePointAt(at)).getBytes(UTF_8).length;
            Arrays.fill(chars, bytes, bytes + width, at);
            bytes += width;
        }
        chars[bytes] = sql.length();
        return chars;
    }

    /** The name that DuckDB gives a select item without an alias. */
    static String nameOf(JsonNode expression) {
        ObjectNode select = (ObjectNode) requireNonNull(parse("select 1").tree());
        select.putArray("select_list").add(expression);
        ObjectNode document = JSON.createObjectNode().put("error", false);
        document.putArray("statements").addObject().set("node", select);
        return ask("select json_deserialize_sql(?::json)", document.toString()).substring("SELECT ".length());
    }

    static boolean isAggregate(String function) {
        return functions("function_type = 'aggregate'").contains(Names.fold(function));
    }

    /** Whether two calls with the same arguments may give different values. */
    static boolean isVolatile(String function) {
        return functions("stability = 'VOLATILE'").contains(Names.fold(function));
    }

    private static String serialize(String sql) {
        return RECENT.get(sql).orElseGet(() -> {
            String tree = ask("select json_serialize_sql(?::varchar)", sql);
            RECENT.put(sql, tree);
            return tree;
        });
    }

    private static synchronized Set<String> functions(String condition) {
        String listing = "select string_agg(distinct function_name, ?) from duckdb_functions() where " + condition;
        return FUNCTIONS.computeIfAbsent(condition, unused -> Names.words(ask(listing, " ")));
    }

    private static synchronized String ask(String query, String parameter) {
        try {
            PreparedStatement statement = prepared(query);
            statement.setString(1, parameter);
            try (ResultSet result = statement.executeQuery()) {
                result.next();
                return result.getString(1);
            }
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    private static synchronized PreparedStatement prepared(String query) throws SQLException {
        if (connection == null) {
            Properties settings = new Properties();
            settings.setProperty("threads", "1");
            settings.setProperty("enable_external_access", "false");
            connection = new DuckDBDriver().connect("jdbc:duckdb:", settings);
            NativeLibrary.removeCopy();
        }
        PreparedStatement statement = PREPARED.get(query);
        // The driver closes a statement that has failed.
        if (statement == null || statement.isClosed()) {
            statement = connection.prepareStatement(query);
            PREPARED.put(query, statement);
        }
        return statement;
    }

    private static OutsideFailureException failure(SQLException cause) {
        return new OutsideFailureException("DuckDB's parser failed: " + cause.getMessage(), cause);
    }
}
