package dev.pipewright.integrations.git;

import static dev.pipewright.integrations.git.GitCall.attempt;

import dev.pipewright.integrations.files.Tree;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.eclipse.jgit.dircache.DirCache;
import org.eclipse.jgit.dircache.DirCacheBuilder;
import org.eclipse.jgit.dircache.DirCacheEditor;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.errors.RevisionSyntaxException;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.merge.MergeStrategy;
import org.eclipse.jgit.merge.ThreeWayMerger;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;

/** Reads and writes commits straight in the object store: no index, no work tree and no branch is touched. */
public final class Commits {
    public static final String AUTHOR = "Pipewright";
    private static final String EMAIL = "pipewright@localhost";

    private final Repository repository;
    private volatile UnaryOperator<String> screen = UnaryOperator.identity();

    Commits(Repository repository) {
        this.repository = repository;
    }

    /** From now on every message goes through this, since the commits will leave the service. */
    public void screenMessages(UnaryOperator<String> filter) {
        screen = filter;
    }

    /** The commit that a branch, tag or id names. A branch that exists only on {@code origin} counts. */
    public Optional<String> resolve(String revision) {
        return attempt("read " + revision, () -> {
            try {
                ObjectId local = repository.resolve(revision + "^{commit}");
                return Optional.ofNullable(
                                local != null ? local : repository.resolve("origin/" + revision + "^{commit}"))
                        .map(ObjectId::name);
            } catch (RevisionSyntaxException | org.eclipse.jgit.errors.MissingObjectException e) {
                return Optional.empty();
            }
        });
    }

    /** Regular files only: a link could lead a replay out of its scratch folder. */
    public Tree tree(String commit) {
        return attempt("read commit " + commit, () -> {
            Map<String, Tree.Content> files = new HashMap<>();
            try (TreeWalk walk = new TreeWalk(repository)) {
                walk.addTree(parse(commit).getTree());
                walk.setRecursive(true);
                while (walk.next()) {
                    if ((walk.getRawMode(0) & FileMode.TYPE_MASK) == FileMode.TYPE_FILE) {
                        ObjectId blob = walk.getObjectId(0);
                        files.put(walk.getPathString(), new Tree.Content(blob.name(), () -> read(blob)));
                    }
                }
            }
            return new Tree(files);
        });
    }

    /** The commit and its first parents, newest first. */
    public List<Commit> history(String commit, int limit) {
        return attempt("read the history", () -> {
            List<Commit> history = new ArrayList<>();
            try (RevWalk walk = new RevWalk(repository)) {
                walk.setFirstParent(true);
                walk.markStart(walk.parseCommit(ObjectId.fromString(commit)));
                for (RevCommit next = walk.next(); next != null && history.size() < limit; next = walk.next()) {
                    history.add(new Commit(
                            next.name(),
                            next.getShortMessage(),
                            next.getAuthorIdent().getName()));
                }
            }
            return history;
        });
    }

    /** The whole of it, trailers included. */
    public String message(String commit) {
        return attempt("read a commit", () -> parse(commit).getFullMessage());
    }

    /** The whole messages of the commits that {@code head} has and {@code base} lacks, newest first. */
    public List<String> messagesSince(String base, String head) {
        return attempt("read the history", () -> {
            try (RevWalk walk = new RevWalk(repository)) {
                walk.markStart(walk.parseCommit(ObjectId.fromString(head)));
                walk.markUninteresting(walk.parseCommit(ObjectId.fromString(base)));
                List<String> messages = new ArrayList<>();
                walk.forEach(commit -> messages.add(commit.getFullMessage()));
                return messages;
            }
        });
    }

    public boolean contains(String commit, String ancestor) {
        return attempt("compare commits", () -> {
            try (RevWalk walk = new RevWalk(repository)) {
                return walk.isMergedInto(
                        walk.parseCommit(ObjectId.fromString(ancestor)), walk.parseCommit(ObjectId.fromString(commit)));
            }
        });
    }

    /** We never commit on top of a person's work, so the tip tells whether anyone has added to a branch of ours. */
    public boolean isOurs(String commit) {
        return attempt(
                "read a commit",
                () -> parse(commit).getCommitterIdent().getEmailAddress().equals(EMAIL));
    }

    /** A commit with this content on top of the parent, or the parent itself when nothing differs. */
    public String commit(String parent, Tree content, String message) {
        Set<String> changed = tree(parent).changedPaths(content);
        if (changed.isEmpty()) {
            return parent;
        }
        return attempt("write a commit", () -> {
            try (ObjectInserter inserter = repository.newObjectInserter();
                    var reader = repository.newObjectReader()) {
                DirCache index = DirCache.newInCore();
                DirCacheBuilder builder = index.builder();
                builder.addTree(
                        new byte[0],
                        DirCacheEntry.STAGE_0,
                        reader,
                        parse(parent).getTree());
                builder.finish();
                DirCacheEditor editor = index.editor();
                for (String path : changed) {
                    editor.add(
                            content.has(path)
                                    ? new SetContent(path, inserter.insert(Constants.OBJ_BLOB, content.bytes(path)))
                                    : new DirCacheEditor.DeletePath(path));
                }
                editor.finish();
                return insert(inserter, index.writeTree(inserter), message, List.of(parent));
            }
        });
    }

    /** A commit that gives these files this content. Only the folders that hold them are read, however large the repository. */
    public String commitFiles(String parent, Map<String, byte[]> files, String message) {
        return attempt("write a commit", () -> {
            try (ObjectInserter inserter = repository.newObjectInserter();
                    var reader = repository.newObjectReader()) {
                ObjectId before = parse(parent).getTree();
                ObjectId after = new FolderWriter(reader, inserter).write(before, files);
                return after.equals(before) ? parent : insert(inserter, after, message, List.of(parent));
            }
        });
    }

    /** Empty unless the commit has a regular file there. */
    public Optional<byte[]> file(String commit, String path) {
        return attempt("read " + path, () -> {
            try (TreeWalk walk =
                    TreeWalk.forPath(repository, path, parse(commit).getTree())) {
                return walk == null || (walk.getRawMode(0) & FileMode.TYPE_MASK) != FileMode.TYPE_FILE
                        ? Optional.empty()
                        : Optional.of(read(walk.getObjectId(0)));
            }
        });
    }

    /** The paths that were added, removed or changed. Folders that are the same are not read. */
    public Set<String> changedPaths(String from, String to) {
        return attempt("compare commits", () -> {
            Set<String> changed = new TreeSet<>();
            try (TreeWalk walk = new TreeWalk(repository)) {
                walk.addTree(parse(from).getTree());
                walk.addTree(parse(to).getTree());
                walk.setRecursive(true);
                walk.setFilter(TreeFilter.ANY_DIFF);
                while (walk.next()) {
                    changed.add(walk.getPathString());
                }
            }
            return changed;
        });
    }

    /** {@code head} itself when it contains {@code base}, else a merge commit; empty on a conflict. */
    public Optional<String> merge(String base, String head, String message) {
        if (contains(head, base)) {
            return Optional.of(head);
        }
        return attempt("merge", () -> {
            try (ObjectInserter inserter = repository.newObjectInserter()) {
                ThreeWayMerger merger = MergeStrategy.RECURSIVE.newMerger(repository, true);
                if (!merger.merge(parse(base), parse(head))) {
                    return Optional.empty();
                }
                return Optional.of(insert(inserter, merger.getResultTreeId(), message, List.of(base, head)));
            }
        });
    }

    /** The unified diff of the wanted paths. */
    public String diff(String from, String to, Predicate<String> wanted) {
        return attempt(
                "compare commits",
                () -> new ReadableDiff(repository)
                        .between(parse(from).getTree(), parse(to).getTree(), wanted));
    }

    private byte[] read(ObjectId blob) {
        return attempt(
                "read a file",
                () -> repository.open(blob).getCachedBytes(Integer.MAX_VALUE).clone());
    }

    private RevCommit parse(String commit) throws IOException {
        return repository.parseCommit(ObjectId.fromString(commit));
    }

    private String insert(ObjectInserter inserter, ObjectId tree, String message, List<String> parents)
            throws IOException {
        CommitBuilder commit = new CommitBuilder();
        commit.setTreeId(tree);
        commit.setParentIds(parents.stream().map(ObjectId::fromString).toList());
        commit.setAuthor(new PersonIdent(AUTHOR, EMAIL));
        commit.setCommitter(commit.getAuthor());
        commit.setMessage(screen.apply(message).stripTrailing() + "\n");
        ObjectId id = inserter.insert(commit);
        inserter.flush();
        return id.name();
    }

    /** Keeps an existing file's mode. */
    private static final class SetContent extends DirCacheEditor.PathEdit {
        private final ObjectId blob;

        SetContent(String path, ObjectId blob) {
            super(path);
            this.blob = blob;
        }

        @Override
        public void apply(DirCacheEntry entry) {
            if (!FileMode.EXECUTABLE_FILE.equals(entry.getRawMode())) {
                entry.setFileMode(FileMode.REGULAR_FILE);
            }
            entry.setObjectId(blob);
        }
    }
}
