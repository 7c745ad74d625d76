package dev.pipewright.agents.migration;

import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A validation, and what the script's readers are to be given.
 *
 * @param outputs Parquet files by table and by node. An escalated script has them only if it ran and there was nothing
 *     to compare them with.
 */
public record Outcome(Validation validation, Map<String, Path> outputs) {
    public Outcome {
        Map<String, Path> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        anyCase.putAll(outputs);
        outputs = Collections.unmodifiableMap(anyCase);
    }
}
