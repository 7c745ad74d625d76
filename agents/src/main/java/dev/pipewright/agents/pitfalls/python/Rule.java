package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Suspect;
import java.util.stream.Stream;

/** One known issue, as it appears in PySpark's DataFrame API. */
interface Rule {
    Stream<Suspect> find(Code code);
}
