package dev.pipewright.integrations.git;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.lib.Config;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.RemoteSession;
import org.eclipse.jgit.transport.SshSessionFactory;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.util.FS;
import org.jspecify.annotations.Nullable;

/** Runs the machine's own {@code ssh}, so that keys, agents, aliases and known hosts work as they do for {@code git}. */
final class SystemSsh extends SshSessionFactory {
    private final String program;

    SystemSsh(Config config) {
        program = Optional.ofNullable(System.getenv("GIT_SSH_COMMAND"))
                .or(() -> Optional.ofNullable(config.getString("core", null, "sshCommand")))
                .filter(command -> !command.isBlank())
                .orElse("ssh");
    }

    @Override
    public RemoteSession getSession(URIish server, @Nullable CredentialsProvider unused, FS files, int timeoutMillis) {
        return new RemoteSession() {
            @Override
            public Process exec(String command, int timeoutSeconds) throws IOException {
                return new SshProcess(new ProcessBuilder(words(server, command, timeoutSeconds)).start());
            }

            @Override
            public void disconnect() {
                // JGit ends each process itself.
            }
        };
    }

    /** JGit cannot interrupt a read from a process, so it is ssh that has to notice a dead line. */
    private List<String> words(URIish server, String command, int timeoutSeconds) {
        List<String> words = new ArrayList<>(List.of("sh", "-c", "exec env " + program + " \"$@\"", "ssh"));
        words.addAll(List.of("-oBatchMode=yes", "-oConnectTimeout=" + timeoutSeconds, "-oServerAliveInterval=15"));
        if (server.getPort() > 0) {
            words.add("-p" + server.getPort());
        }
        String user = server.getUser() == null ? "" : server.getUser() + "@";
        words.addAll(List.of("--", user + server.getHost(), command));
        return words;
    }

    @Override
    public String getType() {
        return "system";
    }
}
