package dev.pipewright.agents.knowledge;

/** Why a file of team knowledge was left out. */
public record Problem(String path, int line, String message) {
    @Override
    public String toString() {
        return path + ":" + line + ": " + message;
    }
}
