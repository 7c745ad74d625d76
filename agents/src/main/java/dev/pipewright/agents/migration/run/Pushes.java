package dev.pipewright.agents.migration.run;

import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.testing.TestingAgent;
import dev.pipewright.integrations.files.SourceText;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.git.GitRepository;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What people have made of scripts on our branches. Only the scripts' own files count. */
public final class Pushes {
    private static final int MAX_COMMITS = 200;

    /** {@code text} is the script as a merge of the branch would leave it; {@code onModel} when the branch holds a model's code too. */
    record Push(String branch, String text, boolean onModel) {}

    private final GitRepository git;
    private final String base;
    private final String migration;
    private final Map<String, Push> onMigrationBranches;

    Pushes(GitRepository git, String base, String migration) {
        this.git = git;
        this.base = base;
        this.migration = migration;
        this.onMigrationBranches = byPath(migration);
    }

    /** A script's own branches come first. Only one that has a case has any. */
    Optional<Push> of(String node, String path, boolean hasCase) {
        return Optional.ofNullable(
                        hasCase ? byPath(MigrationIds.caseOf(migration, node)).get(path) : null)
                .or(() -> Optional.ofNullable(onMigrationBranches.get(path)));
    }

    /** Changes whenever a person pushes to a branch of this case. */
    public static String tips(GitRepository git, String id) {
        return branchesOf(git, id).stream()
                .flatMap(branch -> git.tip(branch).stream())
                .collect(Collectors.joining(" "));
    }

    /** The branches of a case or a migration that end in a person's commit; those of attempts last. */
    private static List<String> branchesOf(GitRepository git, String id) {
        return git.branches(new Branches(id).prefix()).stream()
                .filter(git::holdsAPersonsCommits)
                .sorted(Comparator.comparing((String branch) -> branch.contains("/test-"))
                        .thenComparing(branch -> branch))
                .toList();
    }

    private Map<String, Push> byPath(String id) {
        Commits commits = git.commits();
        Map<String, Push> pushes = new HashMap<>();
        for (String branch : branchesOf(git, id)) {
            String tip = git.tip(branch).orElse(base);
            String start = commits.history(tip, MAX_COMMITS).stream()
                    .map(Commit::id)
                    .filter(commit -> commits.isOurs(commit) || commits.contains(base, commit))
                    .findFirst()
                    .orElse(base);
            boolean onModel = commits.messagesSince(base, tip).stream()
                    .anyMatch(message -> message.contains(TestingAgent.MODEL_TRAILER));
            commits.merge(base, tip, "Compare").ifPresent(merged -> {
                Set<String> theirs = commits.changedPaths(start, tip);
                theirs.retainAll(commits.changedPaths(base, merged));
                theirs.forEach(path -> commits.file(merged, path)
                        .ifPresent(bytes -> pushes.putIfAbsent(
                                path, new Push(branch, SourceText.decode(bytes).text(), onModel))));
            });
        }
        return pushes;
    }
}
