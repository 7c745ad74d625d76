package dev.pipewright.integrations.spark;

import static dev.pipewright.integrations.spark.SparkSetting.PIPEWRIGHT_SPARK_MEMORY_MB;
import static dev.pipewright.integrations.spark.SparkSetting.PIPEWRIGHT_SPARK_REMOTE;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.pipeline.Project;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sandbox.View;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How a bridge is started. Equal launches share one.
 *
 * @param remote the address of a Spark Connect server, which may hold a token; empty for a local Spark
 * @param sandbox the sandbox's settings
 */
record Launch(
        Installation installation, String remote, int memoryMegabytes, boolean untrusted, Map<String, String> sandbox) {
    private static final Duration LIFETIME = Duration.ofDays(1);

    /** Untrusted code never reaches a cluster, since the sandbox has no network. */
    static Launch of(Project project, boolean untrusted) {
        String remote = untrusted
                ? ""
                : PIPEWRIGHT_SPARK_REMOTE.in(project.environment()).orElse("");
        if (!remote.isEmpty() && !remote.startsWith("sc://")) {
            throw new BadInputException(
                    PIPEWRIGHT_SPARK_REMOTE + " must be a Spark Connect address, such as sc://host:15002");
        }
        Map<String, String> sandbox = new HashMap<>(project.environment());
        sandbox.keySet()
                .removeIf(name -> !name.matches("PATH|HOME|XDG_.*|DOCKER_.*|CONTAINERS?_.*|PIPEWRIGHT_.*SANDBOX.*"));
        int memory = PIPEWRIGHT_SPARK_MEMORY_MB
                .numberIn(project.environment(), 99_999_999)
                .orElseThrow();
        return new Launch(Installation.find(project), remote, memory, untrusted, sandbox);
    }

    boolean isRemote() {
        return !remote.isEmpty();
    }

    /** The team's own code runs in the sandbox too where there is one: it was written to reach production. */
    ChildProcess command(Path server, Path given, Path work) {
        Map<String, String> environment = new HashMap<>(installation.environment());
        String python = installation.python().toString();
        environment.put("HOME", work.toString());
        environment.put("TMPDIR", work.toString());
        environment.put("SPARK_CONF_DIR", given.resolve("conf").toString());
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("PYSPARK_PYTHON", python);
        environment.put("SPARK_LOCAL_IP", "127.0.0.1");
        environment.put("TZ", "UTC");
        environment.put("LC_ALL", "C.UTF-8");
        environment.put("PYTHONUTF8", "1");
        environment.put("PYTHONHASHSEED", "0");
        environment.put("OPENBLAS_NUM_THREADS", "1");
        // The bridge imports these while Spark starts, so that no script waits for them.
        List<String> words = new ArrayList<>(
                List.of(python, server.toString(), "pyspark.sql.functions", "pyspark.sql.window", "pandas"));
        words.add(isRemote() ? "pyspark.sql.connect.session" : "pyspark.sql.classic.dataframe");
        ChildProcess command = new ChildProcess(words, work, environment, LIFETIME);
        Sandbox box = new Sandbox(sandbox);
        return untrusted || (!isRemote() && box.refusal().isEmpty())
                ? box.confine(command, new View(List.of(work), installation.readable()).withReadable(List.of(given)))
                : command;
    }

    /** Without the secret that the address may hold. */
    String withoutAddress(String message) {
        return message.replaceAll("sc://\\S*", "the Spark Connect server");
    }

    @Override
    public String toString() {
        return isRemote() ? "Spark Connect" : "local Spark";
    }
}
