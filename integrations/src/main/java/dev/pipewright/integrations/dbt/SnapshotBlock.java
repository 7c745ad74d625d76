package dev.pipewright.integrations.dbt;

import java.util.List;
import java.util.regex.Pattern;

/** One {@code snapshot} block of a file, which may hold several. */
record SnapshotBlock(String name, String body) {
    private static final Pattern BLOCK = Pattern.compile("(?s)\\{%[-+]?\\s*snapshot\\s+(\\w+)(.*?)(?:endsnapshot|$)");

    static List<SnapshotBlock> allIn(String text) {
        return BLOCK.matcher(text)
                .results()
                .map(block -> new SnapshotBlock(block.group(1), block.group(2)))
                .toList();
    }
}
