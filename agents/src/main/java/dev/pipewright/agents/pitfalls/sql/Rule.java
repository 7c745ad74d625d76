package dev.pipewright.agents.pitfalls.sql;

import dev.pipewright.agents.pitfalls.*;
import java.util.*;
import java.util.function.*;
import java.util.regex.*;
import java.util.stream.*;

/** One way in which converted SQL goes wrong. Its spans and edits are within that SQL, wherever a script holds it. */
interface Rule {
    Stream<Suspect> find(SqlCode code);
}
