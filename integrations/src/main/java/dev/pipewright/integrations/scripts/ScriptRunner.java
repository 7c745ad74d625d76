package dev.pipewright.integrations.scripts;

import dev.pipewright.integrations.files.Tree;
import java.nio.file.Path;
import java.util.Map;

/** Runs one node at a time on given tables, so that an attempt costs one script and not the whole pipeline. It may serve several threads. */
public interface ScriptRunner extends AutoCloseable {
    /**
     * A fault in the code or the data is part of the result; only a failure of our tools is thrown.
     *
     * @param inputs a Parquet or CSV file for each table that it may read, by the table's name. It can see no other.
     * @param folder an empty folder of the caller's, for the outputs
     */
    ScriptResult run(Tree code, String node, Map<String, Path> inputs, Path folder);

    @Override
    void close();
}
