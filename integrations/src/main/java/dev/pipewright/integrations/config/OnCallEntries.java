package dev.pipewright.integrations.config;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.pipewright.integrations.config.OnCall.NodeRules;
import dev.pipewright.integrations.config.OnCall.Severity;
import dev.pipewright.integrations.text.Disclosure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the keys of {@code pipewright.yml} that say how incidents are handled. A node inherits what it does not set. */
final class OnCallEntries {
    private OnCallEntries() {}

    static OnCall read(Yaml root) {
        NodeRules defaults = rules(root, NodeRules.DEFAULT);
        Map<String, NodeRules> nodes = new LinkedHashMap<>();
        root.optional("nodes").map(Yaml::entries).orElse(Map.of()).forEach((name, node) -> {
            node.entries(List.of("names", "owner", "severity", "retry"));
            nodes.put(name, rules(node, defaults));
        });
        Map<String, Yaml> limits = root.optional("limits")
                .map(value -> value.entries(List.of("open_requests", "incidents_per_hour")))
                .orElse(Map.of());
        Function<String, Integer> limit = key -> Optional.ofNullable(limits.get(key))
                .map(value -> value.wholeNumber(1))
                .orElse(Integer.MAX_VALUE);
        return new OnCall(
                defaults,
                nodes,
                root.optional("routes").map(Yaml::items).orElse(List.of()).stream()
                        .map(OnCallEntries::route)
                        .toList(),
                root.optional("schedule").map(value -> value.duration(1)).orElse(null),
                limit.apply("open_requests"),
                limit.apply("incidents_per_hour"),
                root.optional("row_values")
                        .map(value -> value.choice(List.of("masked", "shown")).toUpperCase(Locale.ROOT))
                        .map(Disclosure::valueOf)
                        .orElse(Disclosure.MASKED));
    }

    private static NodeRules rules(Yaml entry, NodeRules inherited) {
        return new NodeRules(
                entry.optional("names").map(Yaml::texts).orElse(List.of()),
                entry.optional("owner").map(Yaml::text).orElse(inherited.owner()),
                entry.optional("severity").map(OnCallEntries::severity).orElse(inherited.severity()),
                entry.optional("retry")
                        .map(value -> retry(value, inherited.retry()))
                        .orElse(inherited.retry()));
    }

    private static OnCall.Route route(Yaml entry) {
        entry.entries(List.of("owner", "severity", "channel"));
        return new OnCall.Route(
                entry.optional("owner").map(Yaml::text).orElse(null),
                entry.optional("severity").map(OnCallEntries::severity).orElse(Severity.LOW),
                entry.required("channel").text());
    }

    private static Severity severity(Yaml value) {
        return Severity.valueOf(
                value.choice(Stream.of(Severity.values()).map(Severity::label).toList())
                        .toUpperCase(Locale.ROOT));
    }

    private static RetryPolicy retry(Yaml entry, RetryPolicy inherited) {
        entry.entries(List.of(
                "command",
                "environment",
                "airflow",
                "stop_after_attempt",
                "stop_after_delay",
                "pause",
                "retry_clauses"));
        return new RetryPolicy(
                hook(entry).orElse(inherited.hook()),
                entry.optional("stop_after_attempt")
                        .map(value -> value.wholeNumber(0))
                        .orElse(inherited.stopAfterAttempt()),
                entry.optional("stop_after_delay")
                        .map(value -> value.duration(1))
                        .orElse(inherited.stopAfterDelay()),
                entry.optional("pause").map(value -> value.duration(0)).orElse(inherited.pause()),
                entry.optional("retry_clauses")
                        .map(list ->
                                list.items().stream().map(OnCallEntries::clause).toList())
                        .orElse(inherited.clauses()));
    }

    private static Optional<RetryPolicy.Hook> hook(Yaml entry) {
        Optional<Yaml> command = entry.optional("command");
        Optional<Yaml> airflow = entry.optional("airflow");
        if (command.isPresent() && (airflow.isPresent() || command.get().texts().isEmpty())) {
            throw entry.mistake("retry takes either a 'command' of at least one word, or 'airflow'");
        }
        airflow.ifPresent(value -> value.entries(List.of("dag", "task")));
        return command.<RetryPolicy.Hook>map(words -> new RetryPolicy.Command(
                        words.texts(),
                        entry.optional("environment").map(Yaml::texts).orElse(List.of())))
                .or(() -> airflow.map(value -> new RetryPolicy.Airflow(
                        value.optional("dag").map(Yaml::text).orElse(null),
                        value.optional("task").map(Yaml::text).orElse(null))));
    }

    private static RetryPolicy.Clause clause(Yaml entry) {
        entry.entries(List.of("pattern", "max_attempts"));
        Yaml pattern = entry.required("pattern");
        try {
            Pattern.compile(pattern.text());
        } catch (PatternSyntaxException e) {
            throw pattern.mistake("pattern is not a regular expression: " + e.getDescription());
        }
        return new RetryPolicy.Clause(
                pattern.text(), entry.required("max_attempts").wholeNumber(0));
    }
}
