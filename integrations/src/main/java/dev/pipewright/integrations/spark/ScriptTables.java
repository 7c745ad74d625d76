package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The tables of one script by their bare names, as far as its text tells. Temporary views are none.
 *
 * @param reads those that must exist before it runs
 * @param writes all that it leaves, the main one first; for a script that only selects, one named after it
 * @param changes those of {@code writes} whose earlier rows it keeps: it appends, merges, updates or deletes
 * @param unresolved the code that names a table which is only known at run time
 */
public record ScriptTables(List<String> reads, List<String> writes, List<String> changes, List<String> unresolved) {
    public ScriptTables {
        reads = List.copyOf(reads);
        writes = List.copyOf(writes);
        changes = List.copyOf(changes);
        unresolved = List.copyOf(unresolved);
    }

    public static ScriptTables of(PipelineConfig config, Tree code, String path) {
        return new ScriptGraph(config).tables(code, path);
    }

    /** The table that stands for a script: its namesake, else one that its name holds, else the last that is no side table. */
    static Optional<String> main(String node, List<String> written) {
        String own = node.toLowerCase(Locale.ROOT);
        Comparator<String> fitness = Comparator.<String>comparingInt(
                        table -> own.contains(table.toLowerCase(Locale.ROOT)) ? table.length() : 0)
                .thenComparing(table ->
                        !table.matches("(?i)(.*_)?(rejects?|rejected|errors?|bad|quarantine|audit|log|te?mp)(_.*)?"))
                .thenComparingInt(written::indexOf);
        return written.stream().max(fitness);
    }
}
