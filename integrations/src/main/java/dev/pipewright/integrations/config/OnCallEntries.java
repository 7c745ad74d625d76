package dev.pipewright.integrations.config;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.pipewright.integrations.config.OnCall.NodeRules;
import dev.pipewright.integrations.config.OnCall.Severity;
import dev.pipewright.integrations.text.Disclosure;
import java.util.List;
import java.util.Optional;

/** Reads the keys of {@code pipewright.yml} that say how incidents are handled. A node inherits what it does not set. */
final class OnCallEntries {
    private OnCallEntries() {}

    static OnCall read(Section root) {
        NodeRules defaults = rules(root, NodeRules.DEFAULT);
        Optional<Section> limits = root.section("limits", Keys.LIMITS);
        return new OnCall(
                defaults,
                root.byName("nodes", node -> rules(root.open(node, Keys.NODE), defaults)),
                root.optional("routes", list -> root.items(list, item -> route(root.open(item, Keys.ROUTE))))
                        .orElse(List.of()),
                root.optional("schedule", value -> value.duration(1)).orElse(null),
                limit(limits, "open_requests"),
                limit(limits, "incidents_per_hour"),
                root.optional("row_values", value -> value.choice(Disclosure.class))
                        .orElse(Disclosure.MASKED));
    }

    private static int limit(Optional<Section> limits, String key) {
        return limits.flatMap(section -> section.optional(key, value -> value.wholeNumber(1)))
                .orElse(Integer.MAX_VALUE);
    }

    private static NodeRules rules(Section entry, NodeRules inherited) {
        return new NodeRules(
                entry.optional("names", Yaml::texts).orElse(List.of()),
                entry.text("owner").orElse(inherited.owner()),
                severity(entry).orElse(inherited.severity()),
                entry.section("retry", Keys.RETRY)
                        .map(retry -> retry(retry, inherited.retry()))
                        .orElse(inherited.retry()));
    }

    private static Optional<OnCall.Route> route(Section entry) {
        String owner = entry.text("owner").orElse(null);
        Severity severity = severity(entry).orElse(Severity.LOW);
        return entry.required("channel", Yaml::text).map(channel -> new OnCall.Route(owner, severity, channel));
    }

    private static Optional<Severity> severity(Section entry) {
        return entry.optional("severity", value -> value.choice(Severity.class));
    }

    private static RetryPolicy retry(Section entry, RetryPolicy inherited) {
        return new RetryPolicy(
                hook(entry).orElse(inherited.hook()),
                entry.optional("stop_after_attempt", value -> value.wholeNumber(0))
                        .orElse(inherited.stopAfterAttempt()),
                entry.optional("stop_after_delay", value -> value.duration(1)).orElse(inherited.stopAfterDelay()),
                entry.optional("pause", value -> value.duration(0)).orElse(inherited.pause()),
                entry.optional(
                                "retry_clauses",
                                list -> entry.items(list, item -> clause(entry.open(item, Keys.CLAUSE))))
                        .orElse(inherited.clauses()));
    }

    private static Optional<RetryPolicy.Hook> hook(Section retry) {
        Optional<List<String>> command = retry.optional("command", Yaml::texts);
        Optional<Section> airflow = retry.section("airflow", Keys.AIRFLOW);
        if (command.isPresent() && (airflow.isPresent() || command.get().isEmpty())) {
            retry.refuse("retry takes either a 'command' of at least one word, or 'airflow'");
        }
        return command.<RetryPolicy.Hook>map(words -> new RetryPolicy.Command(
                        words, retry.optional("environment", Yaml::texts).orElse(List.of())))
                .or(() -> airflow.map(task -> new RetryPolicy.Airflow(
                        task.text("dag").orElse(null), task.text("task").orElse(null))));
    }

    private static Optional<RetryPolicy.Clause> clause(Section entry) {
        Optional<String> pattern = entry.required("pattern", OnCallEntries::pattern);
        Optional<Integer> attempts = entry.required("max_attempts", value -> value.wholeNumber(0));
        return pattern.flatMap(text -> attempts.map(most -> new RetryPolicy.Clause(text, most)));
    }

    private static String pattern(Yaml value) {
        try {
            return Pattern.compile(value.text()).pattern();
        } catch (PatternSyntaxException e) {
            throw value.mistake("pattern is not a regular expression: " + e.getDescription());
        }
    }
}
