package dev.pipewright.agents.migration.run;

import java.util.List;

/**
 * A script's place in the order of work.
 *
 * @param after the scripts whose outputs it needs
 * @param readers the scripts that have it in {@code after}
 * @param vouchesFor the scripts without a legacy output whose rows reach this one's, each after those that it reads
 */
public record PlannedScript(
        String node, String path, List<String> after, List<String> readers, List<String> vouchesFor) {
    public PlannedScript {
        after = List.copyOf(after);
        readers = List.copyOf(readers);
        vouchesFor = List.copyOf(vouchesFor);
    }
}
