package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.nio.file.Path;

/**
 * What all scripts of a migration are validated with.
 *
 * @param code the default branch's, without the legacy outputs, so that no script that runs can find them there
 */
record Workbench(
        Tree code,
        PipelineConfig config,
        ScriptRunner runner,
        Script.Engine engine,
        Counsel counsel,
        Catalogue catalogue,
        Includes includes,
        Databases databases,
        Path scratch) {
    /** A model of the {@code sql} kind runs alone, so that a trial costs the same in a repository of any size. */
    Tree codeFor(String path) {
        if (config.kind() != PipelineConfig.Kind.SQL) {
            return code;
        }
        Tree alone = code.has(path) ? Tree.empty().with(path, code.bytes(path)) : Tree.empty();
        return code.isUntrusted() ? alone.asUntrusted() : alone;
    }

    Workbench with(Tree changed) {
        return new Workbench(changed, config, runner, engine, counsel, catalogue, includes, databases, scratch);
    }

    Effort effort() {
        return config.kind() == PipelineConfig.Kind.SQL && !code.isUntrusted() ? Effort.WIDE : Effort.FRUGAL;
    }
}
