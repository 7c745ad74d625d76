package dev.pipewright.agents.knowledge;

import java.util.List;

/** An agent of the team's own, with its instructions and the names of the tools that it may call. */
public record CustomAgent(String name, String path, String description, String instructions, List<String> tools) {
    static final List<String> KEYS = List.of("name", "description", "tools");

    public CustomAgent {
        tools = List.copyOf(tools);
    }

    static CustomAgent of(Page page) {
        return new CustomAgent(
                page.handle(),
                page.path(),
                page.headline("description"),
                page.requiredBody("instructions"),
                page.list("tools"));
    }
}
