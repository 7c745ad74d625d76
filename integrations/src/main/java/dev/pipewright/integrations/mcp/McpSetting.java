package dev.pipewright.integrations.mcp;

import dev.pipewright.integrations.config.Variable;

/** The operator's settings for MCP. No repository and no event can name a server. */
public enum McpSetting implements Variable {
    PIPEWRIGHT_MCP_SERVERS;

    @Override
    public String fallback() {
        return "";
    }
}
