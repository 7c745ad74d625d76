package dev.pipewright.integrations.config;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.pipewright.integrations.text.Disclosure;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a project's incidents are handled: names, owners, retries, schedule and caps.
 *
 * @param schedule how often the checks run unasked; null for never
 * @param openRequests the cap on merge requests that await review
 * @param incidentsPerHour the cap on new incidents
 */
public record OnCall(
        NodeRules defaults,
        Map<String, NodeRules> nodes,
        List<Route> routes,
        @Nullable Duration schedule,
        int openRequests,
        int incidentsPerHour,
        Disclosure rowValues) {
    public static final OnCall DEFAULT =
            new OnCall(NodeRules.DEFAULT, Map.of(), List.of(), null, Integer.MAX_VALUE, Integer.MAX_VALUE);

    public enum Severity {
        LOW,
        NORMAL,
        HIGH,
        CRITICAL;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** {@code names} are what other tools call the node. */
    public record NodeRules(List<String> names, @Nullable String owner, Severity severity, RetryPolicy retry) {
        static final NodeRules DEFAULT = new NodeRules(List.of(), null, Severity.NORMAL, RetryPolicy.DEFAULT);

        public NodeRules {
            names = List.copyOf(names);
        }
    }

    /** Matches incidents of this owner, or any if null, that are at least this severe. */
    public record Route(@Nullable String owner, Severity severity, String channel) {}

    /** Who is told of an incident, and where. */
    public record Routing(
            @Nullable String owner,
            Severity severity,
            @Nullable String channel) {}

    public OnCall {
        Map<String, NodeRules> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        anyCase.putAll(nodes);
        nodes = Collections.unmodifiableMap(anyCase);
        routes = List.copyOf(routes);
    }

    /** With row values masked. */
    public OnCall(
            NodeRules defaults,
            Map<String, NodeRules> nodes,
            List<Route> routes,
            @Nullable Duration schedule,
            int openRequests,
            int incidentsPerHour) {
        this(defaults, nodes, routes, schedule, openRequests, incidentsPerHour, Disclosure.MASKED);
    }

    public NodeRules of(String node) {
        return nodes.getOrDefault(node, defaults);
    }

    /** The owner is the first that is named from the root down; the severity is the highest that the fault reaches. */
    public Routing route(String root, List<String> affected) {
        List<NodeRules> reached =
                Stream.concat(Stream.of(root), affected.stream()).map(this::of).toList();
        String owner = reached.stream()
                .map(NodeRules::owner)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        String named = reached.stream()
                .map(NodeRules::owner)
                .filter(one -> one != null && !one.equals(defaults.owner()))
                .findFirst()
                .orElse(owner);
        Severity severity = reached.stream()
                .map(NodeRules::severity)
                .max(Comparator.naturalOrder())
                .orElseThrow();
        return new Routing(
                named,
                severity,
                routes.stream()
                        .filter(route -> (route.owner() == null || route.owner().equals(named))
                                && severity.compareTo(route.severity()) >= 0)
                        .map(Route::channel)
                        .findFirst()
                        .orElse(null));
    }
}
