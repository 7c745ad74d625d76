package dev.pipewright.integrations.spark;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What {@code doctor} reports about Spark. Nothing of the project runs. */
public final class SparkCheckups {
    private static final String SUBJECT = "Spark";

    private SparkCheckups() {}

    /** The Python with pyspark, a trial query, the scripts that cannot be placed in the graph, and the sandbox. */
    public static List<Checkup> of(PipelineConfig config, Project project, Tree code) {
        List<Checkup> found = new ArrayList<>(List.of(trial(config, project)));
        ScriptGraph scripts = new ScriptGraph(config);
        List<String> unplaced = scripts.of(code).nodes().stream()
                .map(Node::path)
                .filter(path ->
                        path != null && !scripts.tables(code, path).unresolved().isEmpty())
                .toList();
        if (!unplaced.isEmpty()) {
            found.add(Checkup.warning(
                    "Spark scripts",
                    "Only a run can tell some tables of " + Words.list(unplaced) + ", so the graph may lack edges.",
                    "Give the widgets or variables that name them a value under 'parameters' in " + PipelineConfig.FILE
                            + "."));
        }
        if (code.paths().stream().anyMatch(path -> path.endsWith(".ipynb") && path.startsWith(config.models()))) {
            found.add(Checkup.warning(
                    "Spark notebooks", "Notebooks in .ipynb files are not run.", "Export them as source files."));
        }
        found.addAll(new Sandbox(project.environment()).checkups());
        return found;
    }

    private static Checkup trial(PipelineConfig config, Project project) {
        try (SparkScripts runner = new SparkScripts(config, project)) {
            Launch launch = Launch.of(project, false);
            Tree trial = Tree.empty()
                    .withText(
                            (config.models().isEmpty() ? "" : config.models() + "/") + "trial.sql", "SELECT 1 AS one");
            String error = runner.run(trial, "trial", Map.of(), Folders.createInside(project.scratch(), "trial"))
                    .error();
            return error == null
                    ? Checkup.ok(
                            SUBJECT,
                            "pyspark %s of %s ran a query on %s."
                                    .formatted(
                                            launch.installation().version(),
                                            launch.installation().python(),
                                            launch))
                    : Checkup.failed(
                            SUBJECT,
                            "A trial query failed: " + error,
                            "Check the settings under 'spark' in " + PipelineConfig.FILE + ".");
        } catch (BadInputException e) {
            return Checkup.failed(SUBJECT, String.valueOf(e.getMessage()), "See docs/spark.md.");
        } catch (OutsideFailureException e) {
            return Checkup.unreachable(SUBJECT, String.valueOf(e.getMessage()), "See docs/spark.md.");
        }
    }
}
