package dev.pipewright.agents.proof;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/**
 * The gate's verdict on one patch, with the evidence for each of its four conditions. A refused patch has the
 * conditions up to the one that it failed.
 *
 * @param kept differences from the last good run that other, wanted changes explain
 * @param unchecked what a reviewer must know was not shown
 * @param compared the output tables that were compared with the reference's, for the pages
 */
public record Proof(
        Verdict verdict, List<Step> steps, List<String> kept, List<String> unchecked, List<ComparedTable> compared) {
    public enum Verdict {
        PROVEN,
        UNPROVEN,
        REFUSED;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public enum Condition {
        REPRODUCED("Reproduced"),
        REPAIRED("Repaired"),
        SAME_ANSWERS("Same answers"),
        NOTHING_HIDDEN("Nothing hidden");

        private final String title;

        Condition(String title) {
            this.title = title;
        }

        public String title() {
            return title;
        }
    }

    public enum Result {
        PASSED,
        UNCHECKED,
        FAILED
    }

    public record Step(Condition condition, Result result, String evidence) {
        static Step passed(Condition condition, String evidence) {
            return new Step(condition, Result.PASSED, evidence);
        }

        static Step unchecked(Condition condition, String why) {
            return new Step(condition, Result.UNCHECKED, why);
        }

        static Step failed(Condition condition, List<String> objections) {
            return new Step(
                    condition,
                    Result.FAILED,
                    objections.stream().limit(4).map(Proof::sentence).collect(joining(" ")));
        }
    }

    public Proof {
        steps = steps.stream().sorted(Comparator.comparing(Step::condition)).toList();
        kept = List.copyOf(kept);
        unchecked = unchecked.stream().distinct().toList();
        compared = compared == null ? List.of() : List.copyOf(compared);
    }

    /** Without compared tables. */
    public Proof(Verdict verdict, List<Step> steps, List<String> kept, List<String> unchecked) {
        this(verdict, steps, kept, unchecked, List.of());
    }

    Proof having(List<ComparedTable> tables) {
        return new Proof(verdict, steps, kept, unchecked, tables);
    }

    /** The verdict follows from the steps alone: proven takes all four, passed. */
    static Proof of(List<Step> steps, List<String> kept, List<String> unchecked) {
        boolean failed = steps.stream().anyMatch(step -> step.result() == Result.FAILED);
        long passed = steps.stream()
                .filter(step -> step.result() == Result.PASSED)
                .map(Step::condition)
                .distinct()
                .count();
        return new Proof(
                failed ? Verdict.REFUSED : passed == Condition.values().length ? Verdict.PROVEN : Verdict.UNPROVEN,
                steps,
                kept,
                unchecked);
    }

    /** Why it was refused; empty if it was not. */
    public String objection() {
        return steps.stream()
                .filter(step -> step.result() == Result.FAILED)
                .map(step -> step.condition().title() + ": " + step.evidence())
                .collect(joining(" "));
    }

    static String sentence(String text) {
        return text.matches("(?s).*[.!?]") ? text : text + ".";
    }
}
