package dev.pipewright.agents.investigation;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is computed when it is first needed, and once. A failure is not remembered. */
public final class Lazy<T> {
    private final Supplier<T> compute;
    private @Nullable T value;

    public Lazy(Supplier<T> compute) {
        this.compute = compute;
    }

    public synchronized T get() {
        if (value == null) {
            value = compute.get();
        }
        return value;
    }
}
