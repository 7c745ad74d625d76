package dev.pipewright.orchestrator.scheduling;

/** Another worker has taken the task, so this one must leave no further trace. */
final class LeaseLostException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    LeaseLostException(long task) {
        super("Another worker has taken over task " + task);
    }
}
