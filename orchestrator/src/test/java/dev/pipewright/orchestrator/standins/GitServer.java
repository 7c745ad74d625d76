package dev.pipewright.orchestrator.standins;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.git.NewRepository;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.PersonIdent;
import org.eclipse.jgit.lib.RefUpdate;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.transport.PacketLineOut;
import org.eclipse.jgit.transport.ReceiveCommand;
import org.eclipse.jgit.transport.ReceivePack;
import org.eclipse.jgit.transport.RefAdvertiser;
import org.eclipse.jgit.transport.UploadPack;

/** A real repository with the branch {@code main}, which people commit to and git's smart HTTP protocol serves. */
public final class GitServer implements AutoCloseable {
    /** While it is not empty, every push is refused with this message. */
    public volatile String brokenRule = "";

    private final Repository repository;
    private final GitRepository git;

    public GitServer(Tree files, Path folder) {
        files.writeTo(folder);
        NewRepository.commitAll(folder, "Add the pipeline");
        try {
            repository = new FileRepositoryBuilder()
                    .setGitDir(folder.resolve(".git").toFile())
                    .setBare()
                    .build();
            repository.getConfig().setBoolean("core", null, "bare", true);
            repository.getConfig().save();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        git = GitRepository.open(folder.resolve(".git"), "main");
    }

    /** For reading. */
    public GitRepository repository() {
        return git;
    }

    public String textOn(String branch, String path) {
        return git.commits().tree(git.tip(branch).orElseThrow()).text(path);
    }

    /** A person's commit on top of the branch. */
    public String commit(String branch, String path, String text) {
        String parent = git.tip(branch).orElseThrow();
        return commitAs(
                branch,
                git.commits().commit(parent, git.commits().tree(parent).withText(path, text), "Edit"),
                "Edit " + path,
                parent);
    }

    String merge(String head, boolean squash, String message) {
        String base = git.base();
        String merged =
                git.commits().merge(base, head, "Merge").orElseThrow(() -> new Call.Refusal(405, "Not mergeable"));
        return squash ? commitAs("main", merged, message, base) : commitAs("main", merged, message, base, head);
    }

    private String commitAs(String branch, String content, String message, String... parents) {
        try (ObjectInserter inserter = repository.newObjectInserter()) {
            CommitBuilder commit = new CommitBuilder();
            commit.setTreeId(
                    repository.parseCommit(ObjectId.fromString(content)).getTree());
            commit.setParentIds(Stream.of(parents).map(ObjectId::fromString).toList());
            commit.setAuthor(new PersonIdent("Tester", "tester@example.com"));
            commit.setCommitter(commit.getAuthor());
            commit.setMessage(message);
            RefUpdate update = repository.updateRef("refs/heads/" + branch);
            update.setNewObjectId(inserter.insert(commit));
            inserter.flush();
            assertThat(update.update()).isEqualTo(RefUpdate.Result.FAST_FORWARD);
            return update.getNewObjectId().name();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Nobody may push to {@code main}: a merge has to go through the API. */
    byte[] serve(HttpExchange exchange) throws IOException {
        boolean advertises = exchange.getRequestMethod().equals("GET");
        String service = exchange.getRequestURI().toString().replaceFirst(".*[/=]", "");
        exchange.getResponseHeaders()
                .set("Content-Type", "application/x-" + service + (advertises ? "-advertisement" : "-result"));
        InputStream in = "gzip".equals(exchange.getRequestHeaders().getFirst("Content-Encoding"))
                ? new GZIPInputStream(exchange.getRequestBody())
                : exchange.getRequestBody();
        java.io.ByteArrayOutputStream out = new java.io.ByteArrayOutputStream();
        PacketLineOut lines = new PacketLineOut(out);
        if (advertises) {
            lines.writeString("# service=" + service + "\n");
            lines.end();
        }
        if (service.equals("git-upload-pack")) {
            try (UploadPack upload = new UploadPack(repository)) {
                upload.setBiDirectionalPipe(false);
                if (advertises) {
                    upload.sendAdvertisedRefs(new RefAdvertiser.PacketLineOutRefAdvertiser(lines));
                } else {
                    upload.upload(in, out, OutputStream.nullOutputStream());
                }
            }
        } else {
            ReceivePack receive = new ReceivePack(repository);
            receive.setBiDirectionalPipe(false);
            receive.setPreReceiveHook((pack, commands) -> commands.stream()
                    .filter(command -> command.getRefName().equals("refs/heads/main") || !brokenRule.isEmpty())
                    .forEach(command -> {
                        pack.sendMessage(brokenRule.isEmpty() ? "The branch is protected." : brokenRule);
                        command.setResult(ReceiveCommand.Result.REJECTED_OTHER_REASON, "pre-receive hook declined");
                    }));
            if (advertises) {
                receive.sendAdvertisedRefs(new RefAdvertiser.PacketLineOutRefAdvertiser(lines));
            } else {
                receive.receive(in, out, OutputStream.nullOutputStream());
            }
        }
        return out.toByteArray();
    }

    @Override
    public void close() {
        git.close();
        repository.close();
    }
}
