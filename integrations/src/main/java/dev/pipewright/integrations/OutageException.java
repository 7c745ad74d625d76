package dev.pipewright.integrations;

/** A failure that says nothing about the work, and is likely to pass: a server is away, or the disk is full. */
public final class OutageException extends OutsideFailureException {
    private static final long serialVersionUID = 1L;

    public OutageException(String message) {
        super(message);
    }

    public OutageException(String message, Throwable cause) {
        super(message, cause);
    }
}
