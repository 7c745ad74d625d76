package dev.pipewright.agents.knowledge;

/** Ends the reading of one file; the others are still read. */
final class BrokenFileException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int line;

    BrokenFileException(int line, String message) {
        super(message);
        this.line = line;
    }

    Problem in(String path) {
        return new Problem(path, line, String.valueOf(getMessage()));
    }
}
