package dev.pipewright.agents.pitfalls;

import java.util.List;

/**
 * Finds the places where converted code may not do what the legacy system did. Found by {@link java.util.ServiceLoader}.
 * It only suspects: right code has the same constructs, and comparing with the legacy output decides.
 */
public interface Pitfall {
    /** In the order of the text. Any text will do, and a change that has been made is not suspected again. */
    List<Suspect> find(Script script);
}
