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
import java.util.HashMap;
import java.util.LinkedHashMap;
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
    private static final Map<String, Set<String>> FUNCTIONS = new HashMap<>();

    /** An investigation binds the same models many times, against other columns. Least recently used first. */
    private static final Map<String, String> RECENT = new LinkedHashMap<>(16, 0.75f, true);

    private static final int MAX_RECENT_CHARS = 32 << 20;
    private static long recentChars;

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

    /** For each offset in UTF-8 bytes, which DuckDB reports, the offset in chars. */
    static int[] charOffsets(String sql) {
        int[] chars = new int[sql.getBytes(UTF_8).length + 1];
        int bytes = 0;
        for (int at = 0; at < sql.length(); at = sql.offsetByCodePoints(at, 1)) {
            int width = Character.toString(sql.codePointAt(at)).getBytes(UTF_8).length;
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

    private static synchronized String serialize(String sql) {
        String tree = RECENT.get(sql);
        if (tree == null) {
            tree = ask("select json_serialize_sql(?::varchar)", sql);
            RECENT.put(sql, tree);
            recentChars += sql.length() + tree.length();
            for (var oldest = RECENT.entrySet().iterator(); recentChars > MAX_RECENT_CHARS; oldest.remove()) {
                Map.Entry<String, String> entry = oldest.next();
                recentChars -= entry.getKey().length() + entry.getValue().length();
            }
        }
        return tree;
    }

    private static synchronized Set<String> functions(String condition) {
        String listing = "select string_agg(distinct function_name, ?) from duckdb_functions() where " + condition;
        return FUNCTIONS.computeIfAbsent(condition, unused -> Names.words(ask(listing, " ")));
    }

    private static synchronized String ask(String query, String parameter) {
        try {
            if (connection == null) {
                Properties settings = new Properties();
                settings.setProperty("threads", "1");
                settings.setProperty("enable_external_access", "false");
                connection = new DuckDBDriver().connect("jdbc:duckdb:", settings);
                NativeLibrary.removeCopy();
            }
            try (PreparedStatement statement = connection.prepareStatement(query)) {
                statement.setString(1, parameter);
                try (ResultSet result = statement.executeQuery()) {
                    result.next();
                    return result.getString(1);
                }
            }
        } catch (SQLException e) {
            throw new OutsideFailureException("DuckDB's parser failed: " + e.getMessage(), e);
        }
    }
}
