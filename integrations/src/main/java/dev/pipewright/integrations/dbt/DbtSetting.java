package dev.pipewright.integrations.dbt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.Variable;
import java.util.Map;

/** How the service runs dbt. */
public enum DbtSetting implements Variable {
    PIPEWRIGHT_DBT_START("fork");

    private final String fallback;

    DbtSetting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }

    static boolean startsCold(Map<String, String> environment) {
        String start = PIPEWRIGHT_DBT_START.in(environment).orElseThrow();
        if (!start.matches("fork|cold")) {
            throw new BadInputException(PIPEWRIGHT_DBT_START + " must be fork or cold, not '" + start + "'");
        }
        return start.equals("cold");
    }
}
