package dev.pipewright.integrations.dbt;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Rows;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.pipeline.Inputs;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where one replay builds. Errors are given by the id of the resource at fault. */
interface Warehouse extends AutoCloseable {
    int SAMPLE_ROWS = 5;
    int MOST_NEIGHBOURS = 50;

    /** The only target that dbt gets. Before {@link #load} it is good for parsing only. */
    Target target();

    /** Puts the sources in place and clears away what an earlier run built. */
    Map<String, String> load(Manifest manifest, Inputs inputs);

    /** Whether it is outside scratch space, where only relations known to be apart from production's may be written. */
    default boolean isShared() {
        return false;
    }

    /** Whether the compiled models turned out to read files that were not in place, so that the build must be redone. */
    default boolean missedFiles(Manifest built) {
        return false;
    }

    /** A new set of tables, whose database {@code fill} may hand to {@link #readInputs} and {@link #readOutputs}. */
    default TableSet collect(Path folder, Consumer<Duck> fill) {
        return TableSet.build(folder, fill);
    }

    /** What dbt must see in the sandbox to reach this warehouse. */
    default List<Path> sockets() {
        return List.of();
    }

    /** Copies the sources and seeds that exist, and the undeclared tables beside a source that does not. */
    Map<String, String> readInputs(Manifest manifest, Duck into);

    /** Copies built models, each under its key. */
    Map<String, String> readOutputs(Map<String, Resource> models, Duck into);

    /** The first rows of each query that runs, under its key. */
    Map<String, List<String>> samples(Map<String, String> queries);

    /** Replaces a model's rows with those of an earlier run, if this warehouse can be written to that way. */
    boolean restore(Resource model, TableSet earlier, String table);

    List<String> notes();

    @Override
    void close();

    static String firstRows(String query) {
        return "select * from (\n" + query + "\n) failing limit " + SAMPLE_ROWS;
    }

    static String describe(List<String> columns, List<@Nullable String> row) {
        return IntStream.range(0, columns.size())
                .mapToObj(i -> columns.get(i) + "=" + row.get(i))
                .collect(joining(", "));
    }

    static List<String> describe(Rows rows) {
        return rows.values().stream().map(row -> describe(rows.columns(), row)).toList();
    }

    static List<String> sample(Connection connection, String query, Deadline deadline) {
        try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(deadline.secondsLeft());
            try (ResultSet rows = statement.executeQuery(firstRows(query))) {
                return describe(Rows.of(rows));
            }
        } catch (SQLException unreadable) {
            // The check's verdict is dbt's; it stands without a sample.
            return List.of();
        }
    }
}
