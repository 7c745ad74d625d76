package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import java.util.List;

/** The files that run as a part of a script: those that it imports, runs with {@code %run} or opens as SQL. */
public final class ScriptParts {
    private final ScriptFiles files;
    private final Programs programs = new Programs();

    public ScriptParts(PipelineConfig config) {
        this.files = new ScriptFiles(config);
    }

    /** In the order in which they run. */
    public List<String> of(Tree code, String script) {
        return programs.files(code, script).stream()
                .filter(file -> !file.equals(script))
                .toList();
    }

    /** The files that use one of a script's parts other than through that script. */
    public List<String> otherUsers(Tree code, String script, String part) {
        List<String> own = programs.files(code, script);
        return files.allCode(code).stream()
                .filter(file -> !own.contains(file))
                .filter(file -> {
                    List<String> used = programs.files(code, file);
                    return used.contains(part) && !used.contains(script);
                })
                .toList();
    }
}
