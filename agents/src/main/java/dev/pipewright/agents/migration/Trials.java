package dev.pipewright.agents.migration;

import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.ScriptResult;
import dev.pipewright.integrations.scripts.ScriptRunner;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs texts in the place of one script, each only once, and compares what they write with the legacy output. */
final class Trials {
    private final ScriptRunner runner;
    private final Tree code;
    private final Assignment assignment;
    private final LegacyOutput legacy;
    private final Path scratch;
    private final Map<String, Trial> byText = new HashMap<>();
    private @Nullable Trial closest;
    private int count;

    Trials(ScriptRunner runner, Tree code, Assignment assignment, LegacyOutput legacy, Path scratch) {
        this.runner = runner;
        this.code = code;
        this.assignment = assignment;
        this.legacy = legacy;
        this.scratch = scratch;
    }

    /** For what a model has touched. */
    Trials sandboxed() {
        return new Trials(runner, code.asUntrusted(), assignment, legacy, scratch);
    }

    int count() {
        return count;
    }

    Trial of(String text) {
        Trial trial = byText.get(text);
        if (trial == null) {
            Path folder = Folders.createInside(scratch, "trial");
            trial = run(text, assignment.inputs(), folder);
            byText.put(text, trial);
            if (closest == null || trial.matches() || trial.isCloserThan(closest)) {
                closest = trial;
            } else {
                Folders.delete(folder);
            }
        }
        return trial;
    }

    /** A failure that need not be the text's own counts only if it comes twice: else any change would seem to mend it. */
    Trial confirmed(String text) {
        Trial first = of(text);
        if (first.ran() || first.failsByItself()) {
            return first;
        }
        byText.remove(text);
        return of(text);
    }

    /** Runs it whether or not it has run, and keeps its files. */
    Trial again(String text, Map<String, Path> inputs) {
        return run(text, inputs, Folders.createInside(scratch, "trial"));
    }

    Map<String, Path> outputsOf(Trial trial) {
        Map<String, Path> outputs = trial.result().outputs();
        return outputs.values().stream().allMatch(Files::exists)
                ? outputs
                : again(trial.text(), assignment.inputs()).result().outputs();
    }

    private Trial run(String text, Map<String, Path> inputs, Path folder) {
        count++;
        ScriptResult result = runner.run(code.withText(assignment.path(), text), assignment.node(), inputs, folder);
        if (result.error() != null && ScriptTerms.of(assignment.path(), text).isEmpty()) {
            result = ScriptResult.failed("The script is empty, or holds only comments.", 0, result.notes());
        }
        return compared(text, result);
    }

    private Trial compared(String text, ScriptResult result) {
        List<String> unwritten = assignment.expected().keySet().stream()
                .filter(table -> !result.outputs().containsKey(table))
                .toList();
        if (result.error() != null || assignment.expected().isEmpty()) {
            return new Trial(text, result, Distance.NONE, false);
        }
        if (!unwritten.isEmpty()) {
            return new Trial(
                    text,
                    ScriptResult.failed("It writes no table " + Words.list(unwritten), 0, result.notes()),
                    Distance.NONE,
                    false);
        }
        // Most scripts are right as they stand, and those need no distance.
        boolean first = count == 1;
        if (first && legacy.matches(result.outputs())) {
            return new Trial(text, result, Distance.NONE, true);
        }
        Distance distance = legacy.distance(result.outputs());
        return new Trial(text, result, distance, !first && distance.mayBeSame() && legacy.matches(result.outputs()));
    }
}
