package dev.pipewright.agents.migration;

import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.pitfalls.Script;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.scripts.ScriptRunner;
import java.nio.file.Path;
import java.util.Map;

/** Takes the scripts of a migration, one at a time, to the output of the system that they replace. It may serve several threads. */
public final class Validator implements AutoCloseable {
    private final Workbench bench;
    private final Stamps stamps;

    /**
     * @param code the default branch's, from which the team's known issues are read too
     * @param runner stays the caller's to close
     */
    public Validator(
            Tree code,
            PipelineConfig config,
            ScriptRunner runner,
            Script.Engine engine,
            Counsel counsel,
            Path scratch) {
        Tree blind =
                code.only(path -> !path.startsWith(config.expected() + "/") || path.matches("(?i).*\\.(py|sql|ya?ml)"));
        this.bench = new Workbench(
                blind,
                config,
                runner,
                engine,
                counsel,
                Catalogue.of(TeamKnowledge.read(code)),
                new Includes(blind, config),
                new Databases(scratch),
                scratch);
        this.stamps = new Stamps(bench);
    }

    /** All steps at once. The folder is this script's alone, and its Parquet files are replaced. */
    public Outcome validate(Assignment assignment, Path outputFolder) {
        try (Examination examination = examine(assignment, outputFolder)) {
            return examination.test();
        }
    }

    /** Runs the script as it is committed, and leaves the further steps to the caller. */
    public Examination examine(Assignment assignment, Path outputFolder) {
        return Examination.of(new Subject(bench, assignment), stamps, new OutputFolder(outputFolder));
    }

    /** Whether validating again would show the same. An escalated script is also tried again when there are new means. */
    public boolean holds(Validation earlier, Assignment assignment) {
        Validation.Stamp stamp = earlier.stamp();
        return stamp != null
                && stamp.given().equals(stamps.given(assignment))
                && (earlier.status().isValidated() || stamp.means().equals(stamps.means(assignment)));
    }

    /** Changes whenever validating might show something else. */
    public String digest(Assignment assignment) {
        return stamps.given(assignment) + stamps.means(assignment);
    }

    /** As in the {@link Outcome} that filled the folder. */
    public static Map<String, Path> outputsIn(Path outputFolder) {
        return new OutputFolder(outputFolder).list();
    }

    @Override
    public void close() {
        bench.databases().close();
    }
}
