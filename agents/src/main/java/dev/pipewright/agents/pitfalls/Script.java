package dev.pipewright.agents.pitfalls;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.scripts.Cell;
import dev.pipewright.integrations.scripts.Mapping;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A converted script as a pitfall may see it. Of the legacy output it gets the columns and never a value.
 *
 * @param text with the changes made so far
 * @param inputs the columns of each table that it reads
 * @param parameters the configured values of its widgets and parameters
 * @param mapping the legacy mapping that it was converted from, if an export has it
 */
public record Script(
        String path,
        String text,
        Engine engine,
        Map<String, List<Column>> inputs,
        List<Column> expectedColumns,
        Map<String, String> parameters,
        @Nullable Mapping mapping) {
    /** What runs its SQL. */
    public enum Engine {
        SPARK,
        DUCKDB,
        POSTGRES,
        OTHER
    }

    public Script {
        Map<String, List<Column>> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        anyCase.putAll(inputs);
        inputs = Collections.unmodifiableMap(anyCase);
        expectedColumns = List.copyOf(expectedColumns);
        parameters = Map.copyOf(parameters);
    }

    public boolean isPython() {
        return Cell.isPython(path);
    }

    /** Of its mapping; none if it has none. */
    public Stream<Mapping.Transformation> transformations() {
        return mapping == null ? Stream.empty() : mapping.transformations().stream();
    }

    public Script withText(String changed) {
        return new Script(path, changed, engine, inputs, expectedColumns, parameters, mapping);
    }
}
