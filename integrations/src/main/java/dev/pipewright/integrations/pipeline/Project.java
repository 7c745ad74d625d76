package dev.pipewright.integrations.pipeline;

import dev.pipewright.integrations.files.Tree;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a pipeline's data and our own space are.
 *
 * @param workTree the user's checkout, to be read and never written; null for a bare or remote repository
 * @param workTreeIsCurrent whether it has the default branch checked out, so that its copy of committed data is today's
 * @param environment the service's environment, of which child processes get only what is allowed
 * @param reviewed the default branch's code, which decides what untrusted code may see
 */
public record Project(
        @Nullable Path workTree,
        boolean workTreeIsCurrent,
        Path scratch,
        Map<String, String> environment,
        Tree reviewed) {
    public Project {
        environment = Map.copyOf(environment);
    }

    public Project(@Nullable Path workTree, boolean workTreeIsCurrent, Path scratch, Map<String, String> environment) {
        this(workTree, workTreeIsCurrent, scratch, environment, Tree.empty());
    }
}
