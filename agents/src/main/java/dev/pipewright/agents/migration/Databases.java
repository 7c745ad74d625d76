package dev.pipewright.agents.migration;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import java.nio.file.Path;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedDeque;

/** Lends out empty databases for comparing. Opening one costs as much as running a small script, so they are used again. */
final class Databases implements AutoCloseable {
    private final Path scratch;
    private final Deque<Duck> idle = new ConcurrentLinkedDeque<>();

    Databases(Path scratch) {
        this.scratch = scratch;
    }

    Duck borrow() {
        Duck duck = Objects.requireNonNullElseGet(idle.poll(), () -> Duck.inMemory(scratch));
        // A file that is written anew within the second must not be read from a cache.
        duck.execute("set enable_external_file_cache = false; attach ':memory:' as lent; use lent");
        return duck;
    }

    void giveBack(Duck duck) {
        try {
            duck.execute("use memory; detach lent");
            idle.push(duck);
        } catch (QueryException e) {
            duck.close();
        }
    }

    @Override
    public void close() {
        for (Duck duck = idle.poll(); duck != null; duck = idle.poll()) {
            duck.close();
        }
    }
}
