package dev.pipewright.orchestrator.web;

import dev.pipewright.integrations.config.Variable;

/** Who may use the pages and the API, besides the holders of the two shared tokens. */
public enum WebSetting implements Variable {
    PIPEWRIGHT_VIEWER_TOKEN,
    PIPEWRIGHT_PEOPLE;

    @Override
    public String fallback() {
        return "";
    }
}
