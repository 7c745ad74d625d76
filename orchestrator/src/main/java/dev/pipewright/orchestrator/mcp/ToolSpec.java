package dev.pipewright.orchestrator.mcp;

import java.util.List;
import java.util.function.Function;

/** A tool that we serve. Its action answers in Markdown that has passed the project's disclosure. */
record ToolSpec(
        String name, Effect effect, String description, List<Parameter> parameters, Function<Call, String> action) {
    enum Effect {
        READS,
        /** Changes nothing, but runs what the caller wrote on copies of production's data. */
        RUNS_CODE,
        STARTS_WORK
    }

    boolean isOpenTo(McpCaller caller) {
        return effect == Effect.READS || caller.mayAct();
    }
}
