package dev.pipewright.orchestrator.telemetry;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One step of an event's way. While it runs, log lines carry its incident, and the rows and messages that it writes
 * carry its place in the trace. With tracing off it hands its parent on, so other nodes' spans still join up.
 *
 * @param name one of a fixed few
 * @param parent the W3C traceparent of the step that caused this one
 */
public record Step(
        String name, @Nullable String parent, @Nullable String incident) {
    /** A thread that a step starts is part of it. Such a thread may outlive the step, so the slot is emptied at its end. */
    private static final ThreadLocal<AtomicReference<@Nullable Current>> SLOT = new InheritableThreadLocal<>();

    private record Current(Traces.Span span, @Nullable String incident) {}

    private static Optional<Current> current() {
        return Optional.ofNullable(SLOT.get()).map(AtomicReference::get);
    }

    /** The traceparent of this thread's step. */
    public static @Nullable String traceparent() {
        return current().map(step -> step.span().traceparent()).orElse(null);
    }

    static Optional<String> currentIncident() {
        return current().map(Current::incident);
    }

    /** For a step that learns on its way which incident it is about. */
    public static void concerns(String incident) {
        current().ifPresent(step -> {
            step.span().concerns(incident);
            SLOT.get().set(new Current(step.span(), incident));
        });
    }

    /** For work that is no part of a trace: its log lines carry the incident, and that is all. */
    public static <T> T callAbout(@Nullable String incident, Supplier<T> work) {
        return within(new Current(new Traces.Unrecorded(traceparent()), incident), work);
    }

    public static void about(@Nullable String incident, Runnable work) {
        callAbout(incident, returning(work));
    }

    public <T> T call(Supplier<T> work) {
        Traces.Span span = Traces.begin(name, parent);
        if (incident != null) {
            span.concerns(incident);
        }
        try {
            return within(new Current(span, incident), work);
        } catch (RuntimeException e) {
            span.fail(e);
            throw e;
        } finally {
            span.end();
        }
    }

    public void run(Runnable work) {
        call(returning(work));
    }

    private static Supplier<Boolean> returning(Runnable work) {
        return () -> {
            work.run();
            return true;
        };
    }

    private static <T> T within(Current current, Supplier<T> work) {
        AtomicReference<@Nullable Current> outer = SLOT.get();
        AtomicReference<@Nullable Current> own = new AtomicReference<>(current);
        SLOT.set(own);
        try {
            return work.get();
        } finally {
            own.set(null);
            SLOT.set(outer);
        }
    }
}
