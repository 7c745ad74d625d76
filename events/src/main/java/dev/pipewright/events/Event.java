package dev.pipewright.events;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a sender reported. The same {@code source} and {@code id} mean the same event, delivered again.
 *
 * @param traceparent its place in a W3C trace, if it has one
 */
public record Event(
        String source,
        String id,
        List<Signal> signals,
        @Nullable String traceparent) {
    private static final Pattern TRACEPARENT =
            Pattern.compile("00-(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}");

    public Event {
        signals = List.copyOf(signals);
    }

    public Event(String source, String id, List<Signal> signals) {
        this(source, id, signals, null);
    }

    /** A malformed traceparent is ignored, as its standard asks. */
    public Event inTrace(@Nullable String given) {
        return given != null && TRACEPARENT.matcher(given.strip()).matches()
                ? new Event(source, id, signals, given.strip())
                : this;
    }

    /** The signals of these events, leaving out each event that came before. */
    public static List<Signal> distinctSignals(List<Event> events) {
        Set<List<String>> seen = new HashSet<>();
        return events.stream()
                .filter(event -> seen.add(List.of(event.source(), event.id())))
                .flatMap(event -> event.signals().stream())
                .toList();
    }
}
