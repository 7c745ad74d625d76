package dev.pipewright.orchestrator.mcp;

/** Who is asking. Without {@code mayAct} they can only read; nobody can approve. */
public record McpCaller(String name, boolean mayAct) {
    public static final String UNNAMED = "an MCP client";
}
