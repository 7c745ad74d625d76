package dev.pipewright.agents.migration.run;

import java.util.List;
import java.util.Optional;

/** What the orchestrator keeps of one migration, as agents may use it. */
public interface Casebook {
    /** Of the last time that the script had its turn. */
    Optional<ScriptOutcome> outcome(String node);

    /** Whether a person wants another attempt, even if nothing has changed. */
    boolean isAskedAgain(String node);

    /** What reviewers wrote about the script, oldest first. */
    List<String> guidance(String node);

    /** Comes before a script's first issue or call of a model. May be repeated. */
    void openCase(String node);

    /** A line of progress. */
    void note(String agent, String what);

    /** In the order of the plan. Once a pass, never once a script. */
    List<ScriptState> scripts();

    /** The ids of the cases that have an open merge request. */
    List<String> casesInReview();
}
