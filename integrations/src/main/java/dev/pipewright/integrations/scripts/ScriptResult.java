package dev.pipewright.integrations.scripts;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What running one script gave.
 *
 * @param outputs a Parquet file for each table that it wrote, by the table's bare name; its main output is also there under the node's name
 * @param error the engine's message; null when it ran to its end
 * @param line where in the script it failed, counted from 1; 0 when it did not, or that is unknown
 * @param notes what a reader of the proof must know, such as another engine than production's
 */
public record ScriptResult(
        Map<String, Path> outputs, @Nullable String error, int line, List<String> notes) {
    public ScriptResult {
        Map<String, Path> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        anyCase.putAll(outputs);
        outputs = Collections.unmodifiableMap(anyCase);
        notes = List.copyOf(notes);
    }

    public static ScriptResult failed(String error, int line, List<String> notes) {
        return new ScriptResult(Map.of(), error, line, notes);
    }
}
