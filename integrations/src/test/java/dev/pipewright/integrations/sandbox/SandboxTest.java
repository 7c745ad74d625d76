package dev.pipewright.integrations.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.ChildProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real bubblewrap. Each attempt is also made outside it, to show that it is the sandbox that stops it. */
class SandboxTest {
    private static final String PATH = System.getenv("PATH");
    private static final Sandbox SANDBOX =
            new Sandbox(Map.of("PATH", PATH, "PLANTED", "s3cret", "PIPEWRIGHT_SANDBOX_MEMORY_MB", "64"));

    @TempDir
    Path folder;

    private Path scratch() {
        return Folders.create(folder.resolve("scratch space"));
    }

    private ChildProcess script(String script, Duration limit) {
        return new ChildProcess(
                List.of("/bin/bash", "-c", script), scratch(), Map.of("PATH", "/usr/bin:/bin", "GIVEN", "a b"), limit);
    }

    private ChildProcess.Result inside(Sandbox sandbox, String script) {
        return sandbox.run(
                script(script, Duration.ofMinutes(1)), new View(List.of(scratch()), List.of(folder.resolve("tools"))));
    }

    private void assertStopped(String script) {
        assertThat(script(script, Duration.ofMinutes(1)).run().succeeded())
                .as("outside: %s", script)
                .isTrue();
        assertThat(inside(SANDBOX, script).succeeded()).as("inside: %s", script).isFalse();
    }

    @Test
    void seesItsScratchFolderAndToolsAndNoOtherFile() throws IOException {
        Files.writeString(folder.resolve("token"), "s3cret");
        Files.writeString(Folders.create(folder.resolve("tools")).resolve("tool"), "tool");

        assertThat(inside(SANDBOX, "cat ../tools/tool > copy").succeeded()).isTrue();
        assertThat(scratch().resolve("copy")).hasContent("tool");
        assertStopped("cat ../token");
        assertStopped("touch ../tools/new");
        assertStopped("touch ../new");
    }

    @Test
    void seesOnlyTheVariablesThatItIsGiven() {
        assertThat(inside(SANDBOX, "env; cat /proc/*/environ").output())
                .contains("GIVEN=a b")
                .doesNotContain("s3cret");
    }

    @Test
    void cannotReachAServerOnLoopback() throws IOException {
        try (ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
            assertStopped("exec 3<>/dev/tcp/127.0.0.1/" + server.getLocalPort());
        }
    }

    @Test
    void memoryAndTimeAreCapped() {
        assertThat(inside(SANDBOX, "dd if=/dev/zero of=/dev/null bs=16M count=1")
                        .succeeded())
                .isTrue();
        assertStopped("dd if=/dev/zero of=/dev/null bs=100M count=1");

        ChildProcess hanging = script("sleep 600", Duration.ofMillis(200));
        assertThat(SANDBOX.run(hanging, new View(List.of(scratch()), List.of())).timedOut())
                .isTrue();
    }

    @Test
    void linksThatLeadOutAndPipesAreRemoved() throws IOException {
        Files.writeString(folder.resolve("token"), "s3cret");

        inside(SANDBOX, "touch own; ln -s own in; ln -s ../token out; ln -s ../later dangling; mkfifo pipe");

        assertThat(scratch().toFile().list()).containsExactlyInAnyOrder("own", "in", "shared-memory");
    }

    @Test
    void withoutASandboxCodeRunsOnlyOnOptIn() {
        Sandbox none = new Sandbox(Map.of("PATH", folder.toString()));
        assertThatThrownBy(() -> inside(none, "touch ran"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("Install bubblewrap", "PIPEWRIGHT_ALLOW_UNSANDBOXED=true");
        assertThat(scratch().resolve("ran")).doesNotExist();
        assertThat(none.checkups()).extracting(Checkup::state).containsExactly(Checkup.State.WARNING);

        Sandbox allowed = new Sandbox(Map.of("PATH", folder.toString(), "PIPEWRIGHT_ALLOW_UNSANDBOXED", "true"));
        assertThat(inside(allowed, "touch ../ran").succeeded()).isTrue();
        assertThat(allowed.admit()).singleElement().asString().contains("ran without a sandbox");
    }

    @Test
    void theOptInDoesNotSwitchOffASandboxThatWorks() {
        Sandbox allowed = new Sandbox(Map.of("PATH", PATH, "PIPEWRIGHT_ALLOW_UNSANDBOXED", "true"));

        assertThat(inside(allowed, "touch ../ran").succeeded()).isFalse();
        assertThat(allowed.admit()).isEmpty();
    }

    @Test
    void aContainerCommandGetsTheVolumesAndTheCap() throws IOException {
        Path engine = Files.writeString(folder.resolve("engine"), """
                #!/bin/sh
                while [ "$1" != image ]; do echo "$1"; shift; done
                shift; exec "$@"
                """);
        assertThat(engine.toFile().setExecutable(true)).isTrue();
        Path tools = Folders.create(folder.resolve("tools"));
        Sandbox container =
                new Sandbox(Map.of("PIPEWRIGHT_SANDBOX_COMMAND", engine + " --memory={memory}m {volumes} image"));

        assertThat(inside(container, "pwd; ulimit -d").output().lines())
                .containsExactly(
                        "--memory=4096m",
                        "--volume",
                        tools + ":" + tools + ":ro",
                        "--volume",
                        scratch() + ":" + scratch(),
                        scratch().toString(),
                        "4194304");
        assertThat(new Sandbox(Map.of("PIPEWRIGHT_SANDBOX_COMMAND", "engine image")).refusal())
                .get()
                .asString()
                .contains("needs the word {volumes}");
    }
}
