package dev.pipewright.integrations.git;

import static dev.pipewright.integrations.git.GitCall.attempt;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.jgit.dircache.DirCacheCheckout;
import org.eclipse.jgit.errors.CheckoutConflictException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.eclipse.jgit.lib.RefUpdate;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.jspecify.annotations.Nullable;

/** A pipeline's repository and its branches: the user's own folder, or our mirror of a URL. */
public final class GitRepository implements AutoCloseable {
    private final Repository repository;
    private final @Nullable Remote remote;
    private final Commits commits;
    private final String defaultBranch;
    private volatile Runnable guard = () -> {};

    private GitRepository(Repository repository, @Nullable Remote remote, @Nullable String branch) {
        this.repository = repository;
        this.remote = remote;
        this.commits = new Commits(repository);
        refresh();
        this.defaultBranch = branch != null ? branch : findDefaultBranch();
        base();
    }

    /** Whether a repository is named by a URL, in git's {@code user@host:path} form too, and not by a folder. */
    public static boolean isUrl(String repo) {
        return repo.matches("[a-zA-Z][a-zA-Z0-9+.-]*://.*|[\\w.-]+@[\\w.-]+:.*");
    }

    /** {@code branch} is the default branch; null to find it. */
    public static GitRepository open(Path folder, @Nullable String branch) {
        if (!Files.isDirectory(folder)) {
            throw new BadInputException("There is no folder " + folder);
        }
        Path root = attempt("open " + folder, folder::toRealPath);
        FileRepositoryBuilder builder = new FileRepositoryBuilder().findGitDir(root.toFile());
        if (builder.getGitDir() == null) {
            throw new BadInputException(
                    folder + " is not a git repository; run 'git init' there and commit the pipeline");
        }
        Repository repository = attempt("open " + folder, builder::build);
        if (!repository.isBare()
                && !attempt(
                        "open " + folder,
                        () -> Files.isSameFile(repository.getWorkTree().toPath(), root))) {
            throw new BadInputException(
                    folder + " is inside the repository " + repository.getWorkTree() + "; name the repository's root");
        }
        return new GitRepository(repository, null, branch);
    }

    /** Keeps a bare copy of the URL in the folder. Every change of a branch goes to the server first. */
    public static GitRepository mirror(String url, Path folder, @Nullable String branch) {
        return mirror(new Remote(url, null), folder, branch);
    }

    /** The same over HTTP with a token, which is given to that server alone and is never stored. */
    public static GitRepository mirror(String url, Login login, Path folder, @Nullable String branch) {
        return mirror(new Remote(url, login), folder, branch);
    }

    private static GitRepository mirror(Remote remote, Path folder, @Nullable String branch) {
        StaleLocks.removeAll(folder);
        Repository repository = attempt("create " + folder, () -> {
            Repository bare = new FileRepositoryBuilder()
                    .setGitDir(folder.toFile())
                    .setBare()
                    .build();
            if (!bare.getObjectDatabase().exists()) {
                bare.create(true);
            }
            remote.keepTokenHome(bare.getConfig());
            bare.getConfig().save();
            return bare;
        });
        return new GitRepository(repository, remote, branch);
    }

    /** From now on this is asked before a branch moves, and may refuse by throwing. The move fails too if the branch changes after it was asked. */
    public void guardMoves(Runnable check) {
        guard = check;
    }

    public Commits commits() {
        return commits;
    }

    public String defaultBranch() {
        return defaultBranch;
    }

    /** The tip of the default branch. */
    public String base() {
        return tip(defaultBranch)
                .orElseThrow(() -> new BadInputException("The repository has no commit on the branch '" + defaultBranch
                        + "'; commit the pipeline, or set PIPEWRIGHT_BRANCH"));
    }

    public Optional<String> tip(String branch) {
        return ref(Constants.R_HEADS + branch).map(Ref::getObjectId).map(ObjectId::name);
    }

    /** The branches whose names start with the prefix. */
    public List<String> branches(String prefix) {
        return attempt("list branches", () -> repository.getRefDatabase().getRefsByPrefix(Constants.R_HEADS + prefix))
                .stream()
                .map(ref -> Repository.shortenRefName(ref.getName()))
                .toList();
    }

    public List<String> tags() {
        return attempt("list tags", () -> repository.getRefDatabase().getRefsByPrefix(Constants.R_TAGS)).stream()
                .map(ref -> Repository.shortenRefName(ref.getName()))
                .toList();
    }

    /** Whether each change of a branch is pushed to a server. */
    public boolean isMirror() {
        return remote != null;
    }

    public Path gitFolder() {
        return repository.getDirectory().toPath();
    }

    public Optional<Path> workTree() {
        return repository.isBare()
                ? Optional.empty()
                : Optional.of(repository.getWorkTree().toPath());
    }

    public boolean isCheckedOut(String branch) {
        return !repository.isBare()
                && (Constants.R_HEADS + branch).equals(attempt("read HEAD", repository::getFullBranch));
    }

    /** In how many work trees the branch is checked out, linked ones included. */
    private long checkouts(String branch) {
        return attempt("read the work trees", () -> {
            Path common = repository.getCommonDirectory().toPath();
            List<Path> heads = new ArrayList<>(
                    repository.getConfig().getBoolean("core", "bare", false) ? List.of() : List.of(common));
            if (Files.isDirectory(common.resolve("worktrees"))) {
                try (Stream<Path> linked = Files.list(common.resolve("worktrees"))) {
                    linked.forEach(heads::add);
                }
            }
            long count = 0;
            for (Path head : heads.stream()
                    .map(folder -> folder.resolve(Constants.HEAD))
                    .filter(Files::exists)
                    .toList()) {
                count += Files.readString(head).strip().equals("ref: " + Constants.R_HEADS + branch) ? 1 : 0;
            }
            return count;
        });
    }

    /** Learns what changed on the server, if there is one. */
    public synchronized void refresh() {
        if (remote != null) {
            remote.fetchInto(repository);
        }
    }

    /** Whether a branch is free for us to move or delete: nobody has it checked out or has committed to it. */
    public boolean isOurs(String branch) {
        return !branch.equals(defaultBranch) && checkouts(branch) == 0 && !holdsAPersonsCommits(branch);
    }

    /** Whether the branch ends in a commit that is neither ours nor on the default branch. */
    public boolean holdsAPersonsCommits(String branch) {
        return tip(branch)
                .filter(head -> !commits.isOurs(head) && !commits.contains(base(), head))
                .isPresent();
    }

    public synchronized void setBranch(String branch, String commit) {
        if (tip(branch).equals(Optional.of(commit))) {
            return;
        }
        if (!isOurs(branch)) {
            throw new BadInputException(
                    "The branch " + branch + " is checked out or holds a person's commits, so it was left alone");
        }
        move(branch, commit);
    }

    /** For a step that can do without the branch if a person is using it. */
    public synchronized void setBranchIfOurs(String branch, String commit) {
        if (isOurs(branch)) {
            setBranch(branch, commit);
        }
    }

    /** Leaves a branch that a person is using. */
    public synchronized void deleteBranch(String branch) {
        if (tip(branch).isPresent() && isOurs(branch)) {
            move(branch, null);
        }
    }

    /**
     * Moves the default branch on to a descendant, as {@code git merge --ff-only} would: where it is checked out the
     * files follow, and uncommitted work is never overwritten. Only a person's approval leads here.
     */
    public synchronized void fastForwardDefault(String commit) {
        String base = base();
        if (!commits.contains(commit, base)) {
            throw new BadInputException(defaultBranch + " has moved in the meantime");
        }
        if (checkouts(defaultBranch) > (isCheckedOut(defaultBranch) ? 1 : 0)) {
            throw new BadInputException(defaultBranch + " is checked out in another work tree; merge the branch there");
        }
        if (isCheckedOut(defaultBranch)) {
            attempt("update the work tree", () -> checkOut(base, commit));
        }
        move(defaultBranch, commit);
    }

    private boolean checkOut(String from, String to) throws IOException {
        ObjectId before = repository.parseCommit(ObjectId.fromString(from)).getTree();
        ObjectId after = repository.parseCommit(ObjectId.fromString(to)).getTree();
        DirCacheCheckout checkout = new DirCacheCheckout(repository, before, repository.lockDirCache(), after);
        checkout.setFailOnConflict(true);
        try {
            return checkout.checkout();
        } catch (CheckoutConflictException e) {
            throw new BadInputException(
                    "Merging would overwrite uncommitted changes to " + Words.list(checkout.getConflicts())
                            + "; commit or stash them and approve again",
                    e);
        }
    }

    private void move(String branch, @Nullable String commit) {
        String name = Constants.R_HEADS + branch;
        String expected = tip(branch).orElse(ObjectId.zeroId().name());
        guard.run();
        if (remote != null) {
            try {
                remote.push(repository, name, expected, commit);
            } catch (OutsideFailureException e) {
                // Either the answer was lost, or a person pushed first and the next try has to know it.
                refresh();
                if (tip(branch).equals(Optional.ofNullable(commit))) {
                    return;
                }
                throw e;
            }
        }
        if (branch.startsWith("pipewright/")) {
            StaleLocks.remove(repository.getCommonDirectory().toPath().resolve(name + ".lock"));
        }
        RefUpdate.Result result = attempt("update " + branch, () -> {
            RefUpdate update = repository.updateRef(name);
            update.setExpectedOldObjectId(ObjectId.fromString(expected));
            update.setForceUpdate(true);
            update.setRefLogMessage("pipewright", false);
            if (commit == null) {
                return update.delete();
            }
            update.setNewObjectId(ObjectId.fromString(commit));
            return update.update();
        });
        if (!EnumSet.of(
                        RefUpdate.Result.NEW,
                        RefUpdate.Result.FORCED,
                        RefUpdate.Result.FAST_FORWARD,
                        RefUpdate.Result.NO_CHANGE)
                .contains(result)) {
            throw new OutsideFailureException("Git could not update " + branch + ": " + result);
        }
    }

    private String findDefaultBranch() {
        Optional<String> head = linkTarget(Constants.HEAD, Constants.R_HEADS);
        Stream<String> likely = Stream.of(
                        head.filter(name -> repository.isBare()).stream(),
                        linkTarget("refs/remotes/origin/HEAD", "refs/remotes/origin/").stream(),
                        Stream.of("main", "master", "trunk"),
                        head.stream())
                .flatMap(names -> names);
        return likely.filter(name -> tip(name).isPresent()).findFirst().orElse(head.orElse("main"));
    }

    private Optional<String> linkTarget(String name, String prefix) {
        return ref(name)
                .map(ref -> ref.getTarget().getName())
                .filter(target -> target.startsWith(prefix))
                .map(target -> target.substring(prefix.length()));
    }

    private Optional<Ref> ref(String name) {
        // JGit would take any name for the path of a file.
        return name.equals(Constants.HEAD) || Repository.isValidRefName(name)
                ? Optional.ofNullable(attempt("read " + name, () -> repository.exactRef(name)))
                : Optional.empty();
    }

    @Override
    public void close() {
        repository.close();
    }
}
