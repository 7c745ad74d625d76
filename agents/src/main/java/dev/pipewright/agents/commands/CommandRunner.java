package dev.pipewright.agents.commands;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.inspection.Inspector;
import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.investigation.Workspace;
import dev.pipewright.agents.knowledge.CustomAgent;
import dev.pipewright.agents.knowledge.TeamCommand;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.reasoning.AgentRole;
import dev.pipewright.agents.reasoning.Briefing;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.reasoning.Prose;
import dev.pipewright.agents.reasoning.ReadingTools;
import dev.pipewright.agents.reasoning.Request;
import dev.pipewright.agents.tasks.Job;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.Issue;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.pipeline.Inputs;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs one of the team's commands, by its custom agent if it names one. It can look, and change nothing. */
public record CommandRunner(Workspace workspace, Counsel counsel) {
    /** {@code task} is null on the command line. An unknown command or tool is a {@link BadInputException}. */
    public Ending run(String name, String arguments, @Nullable Task task) {
        try (Bench bench = new Bench(workspace, workspace.git().base())) {
            TeamKnowledge knowledge = TeamKnowledge.read(bench.code());
            TeamCommand command = knowledge.command(name).orElseThrow(() -> unknown(name, knowledge));
            Optional<CustomAgent> agent = Optional.ofNullable(command.agent()).flatMap(knowledge::agent);
            Briefing briefing = new Briefing(bench.code())
                    .withInstructions(agent.map(CustomAgent::instructions).orElse(""))
                    .with("The command", command.prompt(arguments));
            if (task != null) {
                briefing.withData(
                        "The incident at " + task.root(),
                        task.findings().stream().map(Finding::summary).collect(joining("\n")));
            }
            // The bench remembers its replay, and a command that asks nothing needs none.
            List<Tool> tools = ReadingTools.named(
                    agent.map(CommandRunner::toolsOf).orElse(AgentRole.COMMANDS.tools()),
                    () -> new Inspector(bench, bench.check(bench.code(), new Inputs.Today()), null));
            return counsel.ask(new Request(
                    AgentRole.COMMANDS,
                    agent.map(CustomAgent::name).orElse(AgentRole.COMMANDS.label()),
                    task == null ? null : task.incident(),
                    1,
                    briefing,
                    tools,
                    null));
        }
    }

    /** The answer goes to the incident's first open issue. A mistake does too: whoever typed the command reads it there. */
    public void answerOn(Forge forge, Task task, Job.RunCommand job) {
        Markdown comment = new Markdown()
                .strong("/pipewright "
                        + Words.shorten(job.name() + " " + job.arguments(), 200).strip());
        try {
            Ending ending = run(job.name(), job.arguments(), task);
            if (ending instanceof Ending.Done done) {
                Prose.paragraphs(done.text(), 12_000).forEach(comment::paragraph);
                comment.paragraph("Written by the language model " + done.model() + ", and not checked by any replay.");
            } else {
                ((Ending.Stopped) ending).explainIn(comment);
            }
        } catch (BadInputException | OutsideFailureException e) {
            comment.paragraph(e.getMessage() + ".");
        }
        long issue = forge.issues().of(task.incident()).stream()
                .filter(known -> known.status() != Issue.Status.CLOSED)
                .map(Issue::number)
                .findFirst()
                .orElseGet(() -> forge.issues()
                        .ensure(
                                task.incident(),
                                "commands",
                                "Commands about " + Words.shorten(Words.oneLine(task.root()), 150),
                                "The answers to commands.\n"));
        forge.issues().comment(issue, comment.toString());
    }

    /** An MCP server's tools are the operator's to grant, by the agent's name. */
    private static List<String> toolsOf(CustomAgent agent) {
        List<String> unknown = agent.tools().stream()
                .filter(tool -> !AgentRole.COMMANDS.tools().contains(tool))
                .toList();
        if (!unknown.isEmpty()) {
            throw new BadInputException("%s names %s, but an agent's tools can only be %s"
                    .formatted(agent.path(), Words.list(unknown), Words.list(AgentRole.COMMANDS.tools())));
        }
        return agent.tools();
    }

    private static BadInputException unknown(String name, TeamKnowledge knowledge) {
        List<String> known =
                knowledge.commands().stream().map(TeamCommand::name).toList();
        return new BadInputException(
                "There is no command called " + Words.shorten(Words.oneLine(name), 80) + "; " + TeamKnowledge.FOLDER
                        + "commands/ on the default branch holds " + (known.isEmpty() ? "none" : Words.list(known))
                        + knowledge.problems().stream()
                                .map(problem -> ". Left out: " + problem)
                                .collect(joining()));
    }
}
