package dev.pipewright.orchestrator.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.agents.knowledge.TeamCommand;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.events.ClassPath;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.McpSyncResponse;
import io.modelcontextprotocol.modern.server.feature.McpSyncPrompt;
import io.modelcontextprotocol.modern.server.feature.McpSyncPromptRepository;
import io.modelcontextprotocol.modern.server.feature.PromptsPage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The team's commands as prompts, and one of our own that theirs can replace. */
record CommandPrompts(Projects projects) implements McpSyncPromptRepository {
    private static final String ARGUMENTS = "arguments";

    private record Offered(String description, UnaryOperator<String> text) {}

    @Override
    public PromptsPage list(McpRequestContext request, @Nullable String cursor) {
        return PromptsPage.of(all().entrySet().stream()
                .map(prompt -> definition(prompt.getKey(), prompt.getValue()))
                .toList());
    }

    @Override
    public @Nullable McpSyncPrompt find(McpRequestContext request, String name) {
        Offered prompt = all().get(name);
        return prompt == null
                ? null
                : McpSyncPrompt.of(definition(name, prompt), (context, asked) -> {
                    String text = prompt.text()
                            .apply(
                                    asked.arguments() == null
                                            ? ""
                                            : requireNonNullElse(
                                                    asked.arguments().get(ARGUMENTS), ""));
                    return McpSyncResponse.result(McpSchema.GetPromptResult.builder(List.of(new McpSchema.PromptMessage(
                                    McpSchema.Role.USER,
                                    McpSchema.TextContent.builder(text).build())))
                            .description(prompt.description())
                            .build());
                });
    }

    private Map<String, Offered> all() {
        Map<String, Offered> prompts = new TreeMap<>();
        prompts.put(
                "fix",
                new Offered(
                        "Fix an incident or a failing node, and have the fix proven",
                        arguments ->
                                ClassPath.text(CommandPrompts.class, "fix.md").replace("$ARGUMENTS", arguments)));
        for (Watched project : projects.all()) {
            Disclosure disclosure = McpService.disclosureOf(project);
            TeamKnowledge knowledge = TeamKnowledge.read(
                    project.git().commits().tree(project.git().base()));
            for (TeamCommand command : knowledge.commands()) {
                String role = Optional.ofNullable(command.agent())
                        .flatMap(knowledge::agent)
                        .map(agent -> agent.instructions() + "\n\n")
                        .orElse("");
                prompts.put(
                        (projects.all().size() > 1 ? project.name() + "." : "") + command.name(),
                        new Offered(
                                disclosure.apply(command.description()),
                                arguments -> disclosure.apply(role + command.prompt(arguments))));
            }
        }
        return prompts;
    }

    private static McpSchema.Prompt definition(String name, Offered prompt) {
        return McpSchema.Prompt.builder(name)
                .description(prompt.description())
                .arguments(List.of(
                        new McpSchema.PromptArgument(ARGUMENTS, null, "What would follow the command's name", false)))
                .build();
    }
}
