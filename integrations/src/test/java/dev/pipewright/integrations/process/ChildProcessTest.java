package dev.pipewright.integrations.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChildProcessTest {
    @TempDir
    Path folder;

    private ChildProcess shell(String script, Duration limit) {
        return new ChildProcess(List.of("/bin/sh", "-c", script), folder, Map.of("GIVEN", "yes"), limit);
    }

    @Test
    void seesOnlyTheEnvironmentThatItIsGiven() {
        ChildProcess.Result result = shell("echo \"$GIVEN/$HOME\"; echo oops >&2; exit 4", Waiting.LIMIT)
                .run();

        assertThat(result).isEqualTo(new ChildProcess.Result(4, false, "yes/\noops\n"));
    }

    @Test
    void keepsBothEndsOfALongOutput() {
        String output = shell("seq 1 500000", Waiting.LIMIT).run().output();

        assertThat(output)
                .startsWith("1\n2\n")
                .contains("bytes left out")
                .endsWith("499999\n500000\n")
                .hasSizeLessThan(300_000);
    }

    @Test
    void theTimeLimitKillsGrandchildren() throws Exception {
        ChildProcess.Result result =
                shell("sleep 600 & echo $!; wait", Duration.ofSeconds(3)).run();

        assertThat(result.timedOut()).isTrue();
        assertEnds(result.output());
    }

    @Test
    void anInterruptKillsGrandchildren() throws Exception {
        FutureTask<ChildProcess.Result> call =
                new FutureTask<>(shell("sleep 600 & echo $! > next; mv next pid; wait", Waiting.LIMIT)::run);
        Thread worker = new Thread(call);
        worker.start();
        Waiting.forFile(folder.resolve("pid"));
        worker.interrupt();

        assertThatThrownBy(call::get).hasMessageContaining("interrupted");
        assertEnds(Files.readString(folder.resolve("pid")));
    }

    private static void assertEnds(String pid) throws InterruptedException {
        Waiting.forEndOf(ProcessHandle.of(Long.parseLong(pid.strip())).stream().toList());
    }
}
