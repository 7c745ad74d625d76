package dev.pipewright.integrations.model;

import java.time.Duration;
import java.util.List;

/** A model behind an endpoint. It keeps no state between calls. */
public interface LanguageModel {
    /** Such as {@code ollama:qwen3}. */
    String name();

    /** Throws {@link OutsideFailureException} once waiting and trying again have not helped within the time limit. */
    Turn.Reply ask(List<Turn> conversation, List<Tool> tools, Duration timeLimit);
}
