package dev.pipewright.agents.assessment;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What validating a migration will take, as far as reading it can tell. It holds no row values and nothing that differs between two readings.
 *
 * @param steps a script each, by wave and then by name
 * @param problems the gravest kind first
 * @param unconverted the exported mappings that no script implements
 */
public record Plan(List<Step> steps, List<Problem> problems, List<Unconverted> unconverted) {
    /**
     * One script.
     *
     * @param wave from 1; it is higher than that of every script in {@code after}
     * @param after the scripts whose tables it reads, apart from those of its own cycle
     * @param reads every table that it reads
     * @param missing those of them that no earlier script writes and the sources lack
     * @param cycle the scripts that it reads and that in turn wait for it; empty when it is on no cycle
     * @param mapping the name of the legacy mapping that it was converted from
     */
    public record Step(
            String node,
            String path,
            int wave,
            List<String> after,
            List<String> reads,
            List<String> missing,
            List<String> cycle,
            List<Output> outputs,
            List<Part> components,
            List<Risk> risks,
            @Nullable String mapping) {
        public Step {
            after = List.copyOf(after);
            reads = List.copyOf(reads);
            missing = List.copyOf(missing);
            cycle = List.copyOf(cycle);
            outputs = List.copyOf(outputs);
            components = List.copyOf(components);
            risks = List.copyOf(risks);
        }

        /** Why it is not expected to run. A cycle is certain; a missing input is what reading the code shows. */
        public Optional<String> obstacle() {
            if (!cycle.isEmpty()) {
                return Optional.of(
                        "It is on a cycle with " + Words.list(cycle) + ", so there is no order to run them in.");
            }
            return missing.isEmpty()
                    ? Optional.empty()
                    : Optional.of("It reads " + Words.list(missing)
                            + ", which no earlier script writes and the sources lack.");
        }

        /** Whether the legacy system left anything to compare it with. */
        public boolean hasExpected() {
            return outputs.stream().anyMatch(output -> output.expected() != null);
        }
    }

    /**
     * A table that a script writes, and how it is checked.
     *
     * @param expected the name of its legacy output among the expected tables; null when there is none
     * @param checks the configured checks, a line each
     */
    public record Output(String table, @Nullable String expected, List<String> checks) {
        public Output {
            checks = List.copyOf(checks);
        }
    }

    /** A component, and the line that it starts on. */
    public record Part(String name, String type, int line) {}

    /** A place that a known issue may apply to. Right code has such places too. */
    public record Risk(
            String component,
            @JsonProperty("known_issue") String knownIssue,
            Suspect.Kind category,
            int line,
            String why,
            @JsonProperty("has_remedy") boolean hasRemedy) {}

    /** {@code text} says what is wrong and how to mend it. */
    public record Problem(Kind kind, List<String> scripts, String text) {
        public enum Kind {
            CYCLE,
            MISSING_INPUT,
            UNKNOWN_TABLE,
            WRITTEN_TWICE,
            NO_EXPECTED_OUTPUT,
            NO_SCRIPT,
            EXPORT;

            @JsonValue
            public String label() {
                return name().toLowerCase(Locale.ROOT).replace('_', ' ');
            }
        }

        public Problem {
            scripts = List.copyOf(scripts);
        }
    }

    /**
     * A mapping that has no script yet.
     *
     * @param node what its script should be called
     * @param path where that script belongs
     * @param reads its sources and lookup tables
     * @param outputs its targets
     */
    public record Unconverted(String mapping, String node, String path, List<String> reads, List<Output> outputs) {
        public Unconverted {
            reads = List.copyOf(reads);
            outputs = List.copyOf(outputs);
        }
    }

    public Plan {
        steps = List.copyOf(steps);
        problems = List.copyOf(problems);
        unconverted = List.copyOf(unconverted);
    }

    /** The scripts of one wave do not read each other's tables, unless they form a cycle. */
    public List<List<Step>> waves() {
        return List.copyOf(steps.stream()
                .collect(Collectors.groupingBy(Step::wave, TreeMap::new, Collectors.toList()))
                .values());
    }
}
