package dev.pipewright.agents.migration;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Suspect;

/**
 * One change that the catalogue offers for one variant of a script.
 *
 * @param rank its place among the suspect's alternatives, from 0
 */
record Option(Choice choice, Suspect suspect, Change change, int rank) {
    /** Names the same change in every variant; {@code nth} tells those of one description apart. */
    record Choice(Site site, String description, int nth) {}

    Site site() {
        return choice.site();
    }
}
