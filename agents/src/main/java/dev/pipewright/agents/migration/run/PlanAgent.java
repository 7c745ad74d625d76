package dev.pipewright.agents.migration.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.agents.assessment.Assessment;
import dev.pipewright.agents.assessment.Plan;
import dev.pipewright.agents.assessment.PlanText;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.pitfalls.Catalogue;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.config.PipelineConfig;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.pipeline.DataFolders;
import dev.pipewright.integrations.tablefiles.TableFiles;
import dev.pipewright.integrations.text.Markdown;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Offers a migration's plan as a merge request. Merging it is the approval that starts the work. */
public record PlanAgent(Workspace workspace, Forge forge) {
    private static final String FILE = "docs/migration-plan.md";

    public static Assessment assess(Bench bench) {
        return Assessment.of(
                bench.config(),
                bench.project(),
                bench.pipeline(),
                bench.code(),
                Catalogue.of(TeamKnowledge.read(bench.code())));
    }

    public static boolean isPlan(MergeRequest.Proposal proposal) {
        return proposal.branch().startsWith(branchOf(proposal.incident()));
    }

    static String branchOf(String migration) {
        return new Branches(migration).prefix() + "plan";
    }

    /** Refuses a plan by which nothing could be proven. */
    static void requireWork(Plan plan, PipelineConfig config) {
        if (plan.steps().isEmpty() && plan.unconverted().isEmpty()) {
            throw new BadInputException("The default branch has no scripts in '" + config.models()
                    + "'; commit them, or set models in " + PipelineConfig.FILE);
        }
        if (Stream.concat(
                        plan.steps().stream().map(Plan.Step::outputs),
                        plan.unconverted().stream().map(Plan.Unconverted::outputs))
                .flatMap(List::stream)
                .allMatch(output -> output.expected() == null)) {
            throw noLegacyOutput(config);
        }
    }

    /** The commonest reason for that, which can be told without reading a script. */
    public static void requireLegacyOutputs(Bench bench) {
        if (new DataFolders(bench.project())
                .today(bench.code(), bench.config().expected())
                .map(TableFiles::list)
                .orElse(Map.of())
                .isEmpty()) {
            throw noLegacyOutput(bench.config());
        }
    }

    private static BadInputException noLegacyOutput(PipelineConfig config) {
        return new BadInputException("There is no legacy output to compare with in '" + config.expected()
                + "'; save each there as Parquet or CSV, named after its script, or set expected in "
                + PipelineConfig.FILE);
    }

    ForgeEvent offer(String migration, int round) {
        forge.git().refresh();
        Commits commits = forge.git().commits();
        try (Bench bench = new Bench(workspace, forge.git().base())) {
            Plan plan = assess(bench).plan();
            requireWork(plan, bench.config());
            String base = bench.base();
            String text = PlanText.markdown(plan);
            String head = commits.commitFiles(
                    base, Map.of(FILE, text.getBytes(UTF_8)), "Add the plan for validating the migration");
            if (head.equals(base)) {
                return new ForgeEvent.PlanApproved();
            }
            String branch = branchOf(migration);
            boolean isEdited = forge.git().holdsAPersonsCommits(branch);
            OfferedBranches branches = new OfferedBranches(forge, base);
            OfferedBranches.Placed placed = branches.place(
                    branch,
                    merged -> isEdited
                            ? commits.changedPaths(base, merged).equals(Set.of(FILE))
                            : commits.changedPaths(head, merged).isEmpty(),
                    () -> head);
            String body = new Markdown()
                            .strong("Merging this adds " + FILE
                                    + " and starts the validation. No script changes until a person merges its fix.")
                    + "\n" + text;
            // With the round, a plan that was declined can be asked for again.
            MergeRequest request = branches.offer(
                    migration,
                    placed,
                    Digest.of(migration + round + text),
                    "Approve the plan for validating the migration",
                    body);
            return new ForgeEvent.PlanOffered(request.number(), placed.branch(), base, plan, PlanText.totals(plan));
        }
    }
}
