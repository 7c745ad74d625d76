package dev.pipewright.agents.reasoning;

import java.util.List;

/** What the service remembers of a project's nodes, a sentence each and the newest first. */
public interface Recollection {
    /** How earlier incidents at this node ended. */
    List<String> decisions(String node);

    /** When it was reported to fail or to be alerted on. */
    List<String> recentRuns(String node);
}
