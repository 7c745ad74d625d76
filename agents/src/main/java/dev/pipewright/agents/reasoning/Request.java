package dev.pipewright.agents.reasoning;

import dev.pipewright.agents.tasks.Task;
import dev.pipewright.integrations.model.Tool;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a model is asked to do.
 *
 * @param agent the role's label or a custom agent's name
 * @param allowances how many budgets the incident has: its own, and one for each reviewer's comment
 * @param isDone whether a tool has received the result; null where the result is the reply's text
 */
public record Request(
        AgentRole role,
        String agent,
        @Nullable String incident,
        int allowances,
        Briefing briefing,
        List<Tool> tools,
        @Nullable BooleanSupplier isDone) {
    public Request {
        tools = List.copyOf(tools);
    }

    public static Request about(
            Task task, AgentRole role, Briefing briefing, List<Tool> tools, @Nullable BooleanSupplier isDone) {
        return new Request(
                role, role.label(), task.incident(), 1 + task.guidance().size(), briefing, tools, isDone);
    }
}
