package dev.pipewright.integrations.spark;

import dev.pipewright.integrations.config.Variable;

/** How the service runs Spark. */
public enum SparkSetting implements Variable {
    PIPEWRIGHT_PYTHON(""),
    PIPEWRIGHT_SPARK_REMOTE(""),
    PIPEWRIGHT_SPARK_MEMORY_MB("2048");

    private final String fallback;

    SparkSetting(String fallback) {
        this.fallback = fallback;
    }

    @Override
    public String fallback() {
        return fallback;
    }
}
