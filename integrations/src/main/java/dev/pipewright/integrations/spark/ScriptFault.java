package dev.pipewright.integrations.spark;

/** Raised inside the script, which may catch it. A message that begins with one of Spark's error classes is raised as Spark would. */
final class ScriptFault extends RuntimeException {
    private static final long serialVersionUID = 1;

    ScriptFault(String message) {
        super(message);
    }
}
