package dev.pipewright.agents.feedback;

import java.util.Optional;

/** Words the explanation in a learned known issue. It has no say in the pattern, and what it gives stays plain text. */
public interface Explainer {
    Explainer NONE = (lesson, draft) -> Optional.empty();

    /**
     * Gives a few sentences on what goes wrong and why the change mends it.
     *
     * @param lesson the id under which to account for the work
     * @param draft the whole entry as it would be without help, which holds no row value
     */
    Optional<String> explain(String lesson, String draft);
}
