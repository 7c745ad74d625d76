package dev.pipewright.agents.knowledge;

import java.util.Collection;
import java.util.List;

/** Something that the team wants every agent to keep in mind, always or for some files or words. */
public record TeamRule(
        String name, String path, String description, boolean alwaysApply, Triggers triggers, String text) {
    static final List<String> KEYS = List.of("description", "alwaysApply", "globs", "keywords");

    /** A file that does not say when it applies always does. */
    static TeamRule of(Page page) {
        Triggers triggers = page.triggers();
        boolean always = page.field("alwaysApply")
                .map(Field::flag)
                .orElse(triggers.globs().isEmpty() && triggers.keywords().isEmpty());
        return new TeamRule(
                page.name(), page.path(), page.headline("description"), always, triggers, page.requiredBody("rule"));
    }

    public boolean appliesTo(Collection<String> paths, String context) {
        return alwaysApply || paths.stream().anyMatch(triggers::covers) || triggers.mentionsIn(context) > 0;
    }
}
