package dev.pipewright.agents.investigation;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.config.Misfits;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.pipeline.Run;
import dev.pipewright.integrations.snapshots.Snapshot;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Records the default branch on today's inputs as the last good run, if a replay shows that it is one. */
public final class Recorder {
    private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);

    private Recorder() {}

    /** The default branch on today's inputs, with row-count drift measured against the last good run. */
    public static Run checkToday(Bench bench) {
        new Baselines(bench).known().ifPresent(baseline -> bench.startFrom(baseline.run()));
        return bench.check(bench.code(), new Inputs.Today());
    }

    public static Snapshot record(Workspace workspace) {
        try (Bench bench = new Bench(workspace, workspace.git().base())) {
            Run run = bench.check(bench.code(), new Inputs.Today());
            Misfits misfits = new Misfits(workspace.git(), bench.code());
            misfits.ofNodes(run.graph()).forEach(LOG::warn);
            List<String> mistyped = misfits.checkedColumns(run);
            List<Symptom> symptoms = new Symptoms(bench, List.of()).of(run);
            if (!symptoms.isEmpty()) {
                throw new BadInputException("This is no good run, so nothing was recorded: "
                        + symptoms.get(0).text()
                        + mistyped.stream().map(line -> "\n" + line).collect(joining()));
            }
            mistyped.forEach(LOG::warn);
            if (run.outputs().tables().isEmpty()) {
                throw new BadInputException(
                        "The default branch has no model that could be built, so nothing was recorded");
            }
            return workspace.snapshots().record(bench.base(), run.inputs());
        }
    }
}
