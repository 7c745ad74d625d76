package dev.pipewright.integrations.forge;

import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The merge requests of a hosted repository. There is no call that approves one. */
public interface HostRequests extends HostItems {
    /** The name of our commit status. */
    String CHECK = "pipewright/proof";

    /** {@code merge} is null until it is merged. */
    record Seen(
            boolean open,
            boolean draft,
            String head,
            String target,
            @Nullable Merge merge) {}

    /** {@code commit} is what the target branch became. */
    record Merge(String commit, String by) {}

    enum Verdict {
        PENDING,
        PASSED,
        FAILED
    }

    record Status(String commit, Verdict verdict, String description) {}

    Link open(String branch, String target, String title, String body, boolean draft);

    /** The open request of this repository's branch, or a closed one that our own account opened with this marker. */
    Optional<Link> find(String branch, String marker);

    Seen read(long number);

    void setDraft(long number, boolean draft);

    /** Owners are accounts or {@code group/team}s, without the at sign. */
    void askForReviews(long number, List<String> owners);

    /** The owners of these files, by this host's rules for CODEOWNERS. */
    List<String> ownersOf(Tree repository, Set<String> paths);

    void report(String branch, Status status, @Nullable String detailsUrl);

    /** Merges exactly this commit, if the branch's protection allows it; else a {@link HostRefusal} that says why. */
    void merge(long number, String commit, String message);
}
