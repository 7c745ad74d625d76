package dev.pipewright.orchestrator.mcp;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.orchestrator.projects.Watched;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Keeps each project's study between calls. It is renewed when the branch or the inputs change, and released when old. */
final class Studies implements AutoCloseable {
    /** A database can change without a trace on our disk, so age alone also ends a study. */
    static final Duration LIFETIME = Duration.ofMinutes(10);

    private static final class Held {
        final Study study;
        final String stamp;
        int users;

        Held(Study study, String stamp) {
            this.study = study;
            this.stamp = stamp;
        }
    }

    private final Supplier<Registry> registry;
    private final Clock clock;
    private final Map<String, Held> current = new HashMap<>();

    Studies(Supplier<Registry> registry, Clock clock) {
        this.registry = registry;
        this.clock = clock;
    }

    String with(Watched project, Call call, Function<Study, String> work) {
        if (call.flag("refresh") || !isStudied(project)) {
            project.git().refresh();
        }
        String base = project.git().base();
        Held held = take(project, base, InputStamp.of(project.workspace(), base), call.flag("refresh"));
        try {
            return work.apply(held.study);
        } finally {
            release(project, held);
        }
    }

    private synchronized boolean isStudied(Watched project) {
        releaseOld();
        return current.containsKey(project.name());
    }

    private synchronized Held take(Watched project, String base, String stamp, boolean afresh) {
        retire(held -> held.equals(current.get(project.name())) && (afresh || !held.stamp.equals(stamp)));
        Held held = current.computeIfAbsent(
                project.name(),
                name -> new Held(
                        new Study(new Bench(project.workspace(), base), registry.get(), clock.instant()), stamp));
        held.users++;
        return held;
    }

    private synchronized void release(Watched project, Held held) {
        if (--held.users == 0 && !held.equals(current.get(project.name()))) {
            held.study.close();
        }
    }

    synchronized void releaseOld() {
        retire(held ->
                held.study.isSpoiled() || held.study.begun().plus(LIFETIME).isBefore(clock.instant()));
    }

    /** One that is in use is closed by its last user. */
    private void retire(Predicate<Held> isOver) {
        List<Held> over = current.values().stream().filter(isOver).toList();
        current.values().removeAll(over);
        over.stream().filter(held -> held.users == 0).forEach(held -> held.study.close());
    }

    @Override
    public synchronized void close() {
        // A call that is still at work must not leave a scratch server behind.
        current.values().stream()
                .filter(held -> held.users > 0)
                .forEach(held -> held.study.bench().close());
        retire(held -> true);
    }
}
