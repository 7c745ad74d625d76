package dev.pipewright.agents.reasoning;

import dev.pipewright.integrations.model.HostedModel;
import dev.pipewright.integrations.model.LanguageModel;
import dev.pipewright.integrations.model.Tool;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The models that the operator chose, by role.
 *
 * @param outsideTools the allow-listed tools of MCP servers, by the name of a role or of a custom agent
 */
public record Models(Map<AgentRole, LanguageModel> byRole, Limits limits, Function<String, List<Tool>> outsideTools) {
    public Models {
        byRole = Map.copyOf(byRole);
    }

    /** Refuses a mistaken setting, and calls nothing. */
    public static Models from(Map<String, String> environment, Function<String, List<Tool>> outsideTools) {
        Map<AgentRole, LanguageModel> chosen = new EnumMap<>(AgentRole.class);
        for (AgentRole role : AgentRole.values()) {
            HostedModel.chosenBy(role.setting(), environment).ifPresent(model -> chosen.put(role, model));
        }
        return new Models(chosen, Limits.from(environment), outsideTools);
    }
}
