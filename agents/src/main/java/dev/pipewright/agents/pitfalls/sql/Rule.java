package dev.pipewright.agents.pitfalls.sql;

import dev.pipewright.agents.pitfalls.Suspect;
import java.util.stream.Stream;

/** One way in which converted SQL goes wrong. Its spans and edits are within that SQL, wherever a script holds it. */
interface Rule {
    Stream<Suspect> find(SqlCode code);
}
