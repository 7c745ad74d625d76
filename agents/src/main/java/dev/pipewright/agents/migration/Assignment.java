package dev.pipewright.agents.migration;

import dev.pipewright.integrations.scripts.Mapping;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One script to validate, and all that it is judged by.
 *
 * @param id under which a model's calls are accounted
 * @param path its file; where there is none yet, a model drafts it from the mapping
 * @param inputs a Parquet file for each table that it reads, and no other
 * @param expected the legacy output of each table that it writes, by the table's or the node's name: Parquet or CSV
 * @param guidance reviewers' comments, the latest last
 */
public record Assignment(
        String id,
        String node,
        String path,
        Map<String, Path> inputs,
        Map<String, Path> expected,
        @Nullable Mapping mapping,
        List<String> guidance) {
    public Assignment {
        inputs = anyCase(inputs);
        expected = anyCase(expected);
        guidance = List.copyOf(guidance);
    }

    private static Map<String, Path> anyCase(Map<String, Path> files) {
        Map<String, Path> sorted = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        sorted.putAll(files);
        return Collections.unmodifiableMap(sorted);
    }
}
