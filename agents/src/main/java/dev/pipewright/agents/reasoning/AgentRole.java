package dev.pipewright.agents.reasoning;

import dev.pipewright.events.ClassPath;
import dev.pipewright.integrations.model.ModelSetting;
import java.util.List;
import java.util.Locale;

/** The work that a model can be given, each with the fewest reading tools that it needs. */
public enum AgentRole {
    DOCUMENTATION(ModelSetting.PIPEWRIGHT_MODEL_DOCUMENTATION, 4, "read_file", "schema", "lineage"),
    RECOGNITION(
            ModelSetting.PIPEWRIGHT_MODEL_RECOGNITION,
            12,
            "read_file",
            "search",
            "schema",
            "lineage",
            "profile",
            "git_history",
            "query"),
    ANALYSIS(ModelSetting.PIPEWRIGHT_MODEL_ANALYSIS, 10, "read_file", "schema", "lineage", "profile", "query"),
    TESTING(ModelSetting.PIPEWRIGHT_MODEL_TESTING, 30, "read_file", "search", "schema", "query"),
    FEEDBACK(ModelSetting.PIPEWRIGHT_MODEL_FEEDBACK, 2),
    COMMANDS(
            ModelSetting.PIPEWRIGHT_MODEL_COMMANDS,
            20,
            "read_file",
            "search",
            "tables",
            "schema",
            "lineage",
            "profile",
            "git_history",
            "query");

    private final ModelSetting setting;
    private final int turns;
    private final String tools;

    AgentRole(ModelSetting setting, int turns, String... tools) {
        this.setting = setting;
        this.turns = turns;
        this.tools = String.join(" ", tools);
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    ModelSetting setting() {
        return setting;
    }

    /** So that one role cannot use up what the later ones need. */
    int turns() {
        return turns;
    }

    public List<String> tools() {
        return tools.isEmpty() ? List.of() : List.of(tools.split(" ", -1));
    }

    /** The prompt file of this name, after the one that all roles share. */
    static String instructions(String name) {
        return prompt("common") + "\n" + prompt(name);
    }

    private static String prompt(String name) {
        return ClassPath.text(AgentRole.class, "/prompts/" + name + ".md");
    }
}
