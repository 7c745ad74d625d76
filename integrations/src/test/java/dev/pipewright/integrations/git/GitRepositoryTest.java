package dev.pipewright.integrations.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.integrations.files.Tree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GitRepositoryTest {
    @TempDir
    Path folder;

    private Path work;

    @BeforeEach
    void createRepository() {
        work = folder.resolve("work");
        Tree.empty().withText("a.sql", "one\n").withText("sub/b.sql", "two\n").writeTo(work);
        NewRepository.commitAll(work, "Start");
    }

    private static String edit(GitRepository git) {
        return git.commits().commit(git.base(), git.commits().tree(git.base()).withText("a.sql", "fixed\n"), "Fix");
    }

    private String git(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(
                List.of("git", "-c", "user.name=Tester", "-c", "user.email=tester@example.com", "-C", work.toString()));
        // Newer gits tidy up in the background, after the command has returned.
        command.addAll(List.of("-c", "maintenance.auto=false"));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    @Test
    void ourBranchesLeaveTheWorkTreeAlone() throws Exception {
        Files.writeString(work.resolve("a.sql"), "half-written\n");
        try (GitRepository git = GitRepository.open(work, null)) {
            git.setBranch("pipewright/1/work", edit(git));
        }

        assertThat(git("show", "pipewright/1/work:a.sql")).isEqualTo("fixed");
        assertThat(git("status", "--porcelain")).isEqualTo("M a.sql");
        assertThat(git("fsck")).isEmpty();
    }

    @Test
    void committingAFewFilesGivesTheTreeThatAWholeIndexWould() throws Exception {
        git("update-index", "--chmod=+x", "sub/b.sql");
        git("commit", "-m", "Make it a program");
        try (GitRepository git = GitRepository.open(work, null)) {
            Commits commits = git.commits();
            Map<String, byte[]> files = new HashMap<>();
            Tree wanted = commits.tree(git.base());
            for (String path : List.of("sub/b.sql", "sub.sql", "sub0", "sub-é/deep/c.md", "é.sql", "z.sql")) {
                files.put(path, path.getBytes(UTF_8));
                wanted = wanted.with(path, path.getBytes(UTF_8));
            }

            String commit = commits.commitFiles(git.base(), files, "Fix");

            assertThat(git("rev-parse", commit + "^{tree}"))
                    .isEqualTo(git("rev-parse", commits.commit(git.base(), wanted, "Fix") + "^{tree}"));
            assertThat(commits.changedPaths(git.base(), commit)).isEqualTo(files.keySet());
            assertThat(commits.commitFiles(commit, files, "Again")).isEqualTo(commit);
            assertThatThrownBy(() -> commits.commitFiles(commit, Map.of("a.sql/page.md", new byte[0]), "Fix"))
                    .hasMessageContaining("a.sql");
        }
    }

    @Test
    void mergingUpdatesTheCheckoutButNeverOverwritesUncommittedWork() throws Exception {
        Files.writeString(work.resolve("a.sql"), "half-written\n");
        Files.writeString(work.resolve("sub/b.sql"), "also mine\n");
        try (GitRepository git = GitRepository.open(work, null)) {
            String fix = edit(git);
            assertThatThrownBy(() -> git.fastForwardDefault(fix)).hasMessageContaining("uncommitted changes to a.sql");
            assertThat(work.resolve("a.sql")).hasContent("half-written");

            git("checkout", "a.sql");
            git.fastForwardDefault(fix);
        }

        assertThat(work.resolve("a.sql")).hasContent("fixed");
        assertThat(git("status", "--porcelain")).isEqualTo("M sub/b.sql");
    }

    @Test
    void aPersonsCommitIsNeverOverwrittenOrDeleted() throws Exception {
        git("checkout", "-b", "pipewright/1/work");
        git("commit", "--allow-empty", "-m", "Mine");
        git("checkout", "main");
        try (GitRepository git = GitRepository.open(work, null)) {
            assertThatThrownBy(() -> git.setBranch("pipewright/1/work", edit(git)))
                    .hasMessageContaining("left alone");
            git.deleteBranch("pipewright/1/work");
        }

        assertThat(git("log", "-1", "--format=%s", "pipewright/1/work")).isEqualTo("Mine");
    }

    @Test
    void linkedWorkTreesAreLeftAloneToo() throws Exception {
        try (GitRepository git = GitRepository.open(work, null)) {
            git.setBranch("pipewright/1/work", edit(git));
            git("worktree", "add", "../review", "pipewright/1/work");
            git("checkout", "-b", "feature");
            git("worktree", "add", "../stable", "main");

            assertThat(git.isOurs("pipewright/1/work")).isFalse();
            assertThatThrownBy(() -> git.fastForwardDefault(edit(git))).hasMessageContaining("another work tree");
        }
    }

    @Test
    void ourBranchIsStillOursAfterTheDefaultBranchWasRewritten() throws Exception {
        try (GitRepository git = GitRepository.open(work, null)) {
            git.setBranch("pipewright/1/work", edit(git));
            git("commit", "--amend", "-m", "Start again");

            assertThat(git.isOurs("pipewright/1/work")).isTrue();
        }
    }

    @Test
    void aMirrorPushesItsBranchesAndFollowsTheServer() throws Exception {
        Path server = folder.resolve("server.git");
        git("branch", "-m", "production");
        git("clone", "--bare", ".", server.toString());
        try (GitRepository git = GitRepository.mirror(server.toUri().toString(), folder.resolve("mirror"), null)) {
            String fix = edit(git);
            git.setBranch("pipewright/1/work", fix);
            assertThat(git("ls-remote", server.toString(), "pipewright/1/work")).startsWith(fix);

            git("commit", "--allow-empty", "-m", "Meanwhile");
            git("push", server.toString(), "production");
            assertThatThrownBy(() -> git.fastForwardDefault(fix)).hasMessageContaining("refused");
            git.refresh();
            git.deleteBranch("pipewright/1/work");

            assertThat(git.defaultBranch()).isEqualTo("production");
            assertThat(git.base()).isEqualTo(git("rev-parse", "HEAD"));
            assertThat(git("ls-remote", server.toString(), "pipewright/1/work")).isEmpty();
        }
    }

    /** In the place of ssh, a script runs the server's command on this machine. */
    @Test
    void anSshUrlGoesThroughTheUsersOwnSsh() throws Exception {
        Path server = folder.resolve("server.git");
        Path mirror = folder.resolve("mirror");
        git("clone", "--bare", ".", server.toString());
        git("init", "--bare", mirror.toString());
        Path ssh = Files.writeString(folder.resolve("ssh"), """
            case "$*" in
              *-oBatchMode=yes*"-- git@git.example "*) for command; do :; done; exec sh -c "$command" ;;
              *) exec >&-; sleep 0.1; echo "Permission denied (publickey)." >&2; exit 255 ;;
            esac
            """);
        git("--git-dir", mirror.toString(), "config", "core.sshCommand", "sh '" + ssh + "'");

        try (GitRepository git = GitRepository.mirror("git@git.example:" + server, mirror, null)) {
            String fix = edit(git);
            git.setBranch("pipewright/1/work", fix);
            assertThat(git("ls-remote", server.toString(), "pipewright/1/work")).startsWith(fix);
        }
        assertThatThrownBy(() -> GitRepository.mirror("ssh://other@git.example:2222" + server, mirror, null))
                .hasMessageContainingAll("Permission denied", "without a prompt");
    }

    @Test
    void theLocksOfAKilledProcessAreRemovedButNotThoseInUse() throws Exception {
        Path mirror = folder.resolve("mirror");
        GitRepository.mirror(work.toUri().toString(), mirror, null).close();
        Path ours = Files.createDirectories(work.resolve(".git/refs/heads/pipewright/1"))
                .resolve("work.lock");
        for (Path lock : List.of(mirror.resolve("config.lock"), mirror.resolve("refs/heads/main.lock"), ours)) {
            Files.setLastModifiedTime(Files.createFile(lock), FileTime.fromMillis(1_000));
        }
        Files.createFile(ours.resolveSibling("docs.lock"));
        git("commit", "--allow-empty", "-m", "Meanwhile");

        try (GitRepository copy = GitRepository.mirror(work.toUri().toString(), mirror, null);
                GitRepository git = GitRepository.open(work, null)) {
            assertThat(copy.base()).isEqualTo(git.base());
            git.setBranch("pipewright/1/work", git.base());
            assertThatThrownBy(() -> git.setBranch("pipewright/1/docs", git.base()))
                    .hasMessageContaining("LOCK_FAILURE");
        }
    }

    @Test
    void linksAreNotReplayedButSurviveACommit() throws Exception {
        Files.createSymbolicLink(work.resolve("link.sql"), folder.resolve("outside"));
        git("add", ".");
        git("commit", "-m", "Link");
        try (GitRepository git = GitRepository.open(work, null)) {
            assertThat(git.commits().tree(git.base()).paths()).containsExactly("a.sql", "sub/b.sql");
            assertThat(git("ls-tree", edit(git))).contains("link.sql");
        }
    }

    @Test
    void aFolderThatIsNoRepositoryRootIsRefused() {
        assertThatThrownBy(() -> GitRepository.open(work.resolve("sub"), null))
                .hasMessageContaining("name the repository's root");
        assertThatThrownBy(() -> GitRepository.open(work, "develop")).hasMessageContaining("'develop'");
    }
}
