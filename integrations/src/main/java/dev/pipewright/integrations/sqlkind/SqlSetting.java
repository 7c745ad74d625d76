package dev.pipewright.integrations.sqlkind;

import com.sun.management.OperatingSystemMXBean;
import dev.pipewright.integrations.config.Variable;
import java.lang.management.ManagementFactory;
import java.util.Map;

/** The settings of the {@code sql} kind. */
public enum SqlSetting implements Variable {
    PIPEWRIGHT_SQL_MEMORY_MB;

    @Override
    public String fallback() {
        return "";
    }

    /** Replays run side by side in the service's own process, and DuckDB would give each 80% of the machine. */
    public static long memoryMegabytes(Map<String, String> environment) {
        return PIPEWRIGHT_SQL_MEMORY_MB
                .numberIn(environment, 99_999_999)
                .map(Long::valueOf)
                .orElseGet(() ->
                        (((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getTotalMemorySize()
                                        >> 20)
                                / 4);
    }
}
