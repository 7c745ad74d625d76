package dev.pipewright.orchestrator.monitoring;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;

/** Whether this process has a fault that only a restart mends. An outage of something else is none. */
public final class Pulse {
    private final List<Map.Entry<String, BooleanSupplier>> threads = new CopyOnWriteArrayList<>();

    public void watch(String thread, BooleanSupplier hasDied) {
        threads.add(Map.entry(thread, hasDied));
    }

    public List<String> faults() {
        List<String> faults = new ArrayList<>();
        threads.stream()
                .filter(thread -> thread.getValue().getAsBoolean())
                .forEach(thread -> faults.add("The thread '" + thread.getKey() + "' has died"));
        if (ManagementFactory.getThreadMXBean().findDeadlockedThreads() != null) {
            faults.add("Threads are deadlocked");
        }
        return faults;
    }
}
