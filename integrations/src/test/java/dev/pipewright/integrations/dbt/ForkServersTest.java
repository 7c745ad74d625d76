package dev.pipewright.integrations.dbt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.process.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The fork server, with a stand-in for the dbt package that shows what a command sees. */
@EnabledOnOs(OS.LINUX)
class ForkServersTest {
    private static final String LAUNCHER =
            "#!/usr/bin/env python3\nimport sys\nfrom dbt.cli.main import cli\nsys.exit(cli())\n";
    private static final String STAND_IN = """
            import os, subprocess, sys, time
            imported_by, runs, dbtRunner = os.getpid(), [], None
            def cli():
                runs.append(1)
                print("forked" if os.getpid() != imported_by else "cold", len(runs), os.getcwd(), os.environ["HOME"], *sys.argv[1:])
                if sys.argv[1] == "hang":
                    with open("draft", "w") as ids:
                        print(os.getpid(), subprocess.Popen(["sleep", "600"]).pid, file=ids)
                    os.rename("draft", "ids")
                    time.sleep(600)
                return 3
            """;

    @TempDir
    Path folder;

    @Test
    void eachCommandHasItsOwnMemoryFolderAndEnvironment() {
        Path dbt = standIn(LAUNCHER);

        for (String name : List.of("one", "two")) {
            Path place = Folders.create(folder.resolve(name));
            assertThat(command(dbt, place, "a 'b'").run())
                    .isEqualTo(new ChildProcess.Result(3, false, "forked 1 %s %s a 'b'\n".formatted(place, place)));
        }
    }

    @Test
    void aWrapperOrAServerThatFailsMeansAColdStart() {
        Path wrapper = standIn(LAUNCHER.replace("import sys", "import sys, os"));
        assertThat(command(wrapper, folder, "x").run().output()).startsWith("cold 1");

        Path dbt = standIn(LAUNCHER);
        Disk.write(folder.resolve("lib/dbt/cli/main.py"), STAND_IN.replace("dbtRunner", "renamed"));
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThat(command(dbt, folder, "x").run().output()).startsWith("cold 1");
        }
    }

    @Test
    void anInterruptedCommandEndsWithItsChildren() throws InterruptedException {
        ChildProcess hanging = command(standIn(LAUNCHER), folder, "hang");
        FutureTask<ChildProcess.Result> call = new FutureTask<>(hanging::run);
        Thread caller = new Thread(call);
        caller.start();
        List<ProcessHandle> running = hangingProcesses();

        caller.interrupt();

        assertThatThrownBy(call::get).hasMessageContaining("interrupted");
        Waiting.forEndOf(running);
    }

    @Test
    void commandsEndWhenTheirOwnerIsKilled() throws IOException, InterruptedException {
        Process owner = new ProcessBuilder(
                        ProcessHandle.current().info().command().orElseThrow(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        ForkServersTest.class.getName(),
                        standIn(LAUNCHER).toString())
                .start();
        hangingProcesses();
        List<ProcessHandle> all = owner.descendants().toList();

        owner.destroyForcibly();

        assertThat(all).as("client, server, supervisor, worker and its child").hasSizeGreaterThanOrEqualTo(5);
        Waiting.forEndOf(all);
    }

    public static void main(String[] arguments) {
        Path dbt = Path.of(arguments[0]);
        command(dbt, dbt.getParent(), "hang").run();
    }

    private Path standIn(String launcher) {
        Disk.write(folder.resolve("lib/dbt/__init__.py"), "");
        Disk.write(folder.resolve("lib/dbt/cli/main.py"), STAND_IN);
        Path dbt = folder.resolve("launcher");
        Disk.write(dbt, launcher);
        assertThat(dbt.toFile().setExecutable(true)).isTrue();
        return dbt;
    }

    private static ChildProcess command(Path dbt, Path place, String argument) {
        Map<String, String> environment = Map.of(
                "PATH",
                System.getenv("PATH"),
                "PYTHONPATH",
                dbt.resolveSibling("lib").toString(),
                "HOME",
                place.toString());
        List<String> command = new ArrayList<>(ForkServers.command(dbt, "none", environment));
        command.add(argument);
        return new ChildProcess(command, place, environment, Duration.ofMinutes(10));
    }

    private List<ProcessHandle> hangingProcesses() throws InterruptedException {
        Waiting.forFile(folder.resolve("ids"));
        return Stream.of(Disk.read(folder.resolve("ids")).strip().split(" ", -1))
                .map(id -> ProcessHandle.of(Long.parseLong(id)).orElseThrow())
                .toList();
    }
}
