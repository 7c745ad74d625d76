package dev.pipewright.agents.migration.run;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the current pass open between tasks, and closes an earlier one when its last task has ended. */
final class Passes {
    private final Map<Pass, Integer> users = new HashMap<>();
    private @Nullable Pass current;
    private String currentKey = "";

    <T> T with(String key, Supplier<Pass> open, Function<Pass, T> work) {
        Pass pass = acquire(key, open);
        try {
            return work.apply(pass);
        } finally {
            release(pass);
        }
    }

    synchronized void retire() {
        Pass last = current;
        current = null;
        if (last != null) {
            release(last);
        }
    }

    private synchronized Pass acquire(String key, Supplier<Pass> open) {
        if (current == null || !currentKey.equals(key)) {
            retire();
            current = open.get();
            currentKey = key;
            users.put(current, 1);
        }
        users.merge(current, 1, Integer::sum);
        return current;
    }

    private synchronized void release(Pass pass) {
        if (users.merge(pass, -1, Integer::sum) == 0) {
            users.remove(pass);
            pass.close();
        }
    }
}
