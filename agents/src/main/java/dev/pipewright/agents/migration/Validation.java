package dev.pipewright.agents.migration;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.diff.Difference;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.files.Tree;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What validating one script showed. Sentences may hold marked row values.
 *
 * @param summary why it has this status, in a sentence or two
 * @param trials how many variants of the script were run
 * @param before how the script as committed (right) differs from the legacy output (left), by table, with its samples
 *     marked as row values; empty when it matches or does not run
 * @param after the same for the closest attempt at an escalated script
 * @param nextStep what a person can do about an escalated script; else empty
 * @param fix null unless it is fixed
 * @param stamp null when nothing was run, so that there is nothing to keep for another time
 */
public record Validation(
        Status status,
        String summary,
        List<Lead> findings,
        List<Attempt> attempts,
        int trials,
        Map<String, Difference> before,
        Map<String, Difference> after,
        List<String> notes,
        String nextStep,
        @Nullable Fix fix,
        @Nullable Stamp stamp) {
    /**
     * A set of changes that came closer than the last.
     *
     * @param text the whole script, for the attempt's branch
     * @param result how close it came
     */
    public record Attempt(
            int number, String text, List<String> changes, String result, boolean matched, boolean byModel) {
        public Attempt {
            changes = List.copyOf(changes);
        }

        /** One of the rules'. */
        public Attempt(int number, String text, List<String> changes, String result, boolean matched) {
            this(number, text, changes, result, matched, false);
        }
    }

    /**
     * A proven change of the script.
     *
     * @param text the whole script
     * @param diff unified
     * @param page its documentation
     * @param parts the new texts of the modules and SQL files that it uses, by path
     */
    public record Fix(
            String text,
            String diff,
            List<String> changes,
            boolean needsReview,
            boolean byModel,
            String page,
            Map<String, String> parts) {
        public Fix {
            changes = List.copyOf(changes);
            // A fix that an earlier version stored has none.
            parts = Collections.unmodifiableMap(new TreeMap<>(requireNonNullElse(parts, Map.of())));
        }

        /** One of the script alone. */
        public Fix(String text, String diff, List<String> changes, boolean needsReview, boolean byModel, String page) {
            this(text, diff, changes, needsReview, byModel, page, Map.of());
        }

        /** The texts of the files that it changes, by path; the script's only if {@code code} has another. */
        public Map<String, String> files(Tree code, String script) {
            Map<String, String> files = new TreeMap<>(parts);
            if (parts.isEmpty() || !SourceText.decode(code.bytes(script)).text().equals(text)) {
                files.put(script, text);
            }
            return files;
        }

        public Tree appliedTo(Tree code, String script) {
            Tree changed = code;
            for (Map.Entry<String, String> file : files(code, script).entrySet()) {
                changed = changed.withText(file.getKey(), file.getValue());
            }
            return changed;
        }
    }

    /**
     * Digests by which a later run knows that the result still holds.
     *
     * @param given of the code, inputs, parameters and expected output
     * @param output of the validated output; empty when there is none
     * @param means of the rules, model and guidance that an escalated script was tried with
     */
    public record Stamp(String given, String output, String means) {}

    public Validation {
        findings = List.copyOf(findings);
        attempts = List.copyOf(attempts);
        before = Collections.unmodifiableMap(new TreeMap<>(before));
        after = Collections.unmodifiableMap(new TreeMap<>(after));
        notes = List.copyOf(notes);
    }

    /** Of a script that was not run. */
    public static Validation of(Status status, String summary) {
        return new Validation(status, summary, List.of(), List.of(), 0, Map.of(), Map.of(), List.of(), "", null, null);
    }

    /** The committed text or the attempt of the rules that a later fix is nearest to: the rest is what that fix can teach. */
    public String startOf(String committed, String mended) {
        return Stream.concat(
                        Stream.of(committed),
                        attempts.stream().filter(attempt -> !attempt.byModel()).map(Attempt::text))
                .min(Comparator.comparingInt(text -> TextChanges.size(text, mended)))
                .orElse(committed);
    }

    public boolean needsReview() {
        return fix != null && fix.needsReview();
    }
}
