package dev.pipewright.orchestrator.endtoend;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs real programs as a user would. */
public final class Shell {
    static final Path HOME = Path.of(System.getProperty("pipewright.home"));
    public static final String PIPEWRIGHT = HOME.resolve("bin/pipewright").toString();

    record Result(int code, String out, String err) {
        JsonNode json() {
            return Json.read(out, JsonNode.class);
        }

        Result succeeded() {
            assertThat(code).as("%s%n%s", out, err).isZero();
            return this;
        }
    }

    private Shell() {}

    static Result run(Path folder, String... command) {
        return run(folder, Map.of(), command);
    }

    static Result run(Path folder, Map<String, String> environment, String... command) {
        try {
            Path out = Files.createTempFile("out", ".txt");
            Path err = Files.createTempFile("err", ".txt");
            Process process = builder(folder, environment, command)
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            try {
                process.getOutputStream().close();
                assertThat(process.waitFor(15, TimeUnit.MINUTES))
                        .as("%s ends", List.of(command))
                        .isTrue();
                return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
            } finally {
                process.destroy();
                Files.delete(out);
                Files.delete(err);
            }
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    public static ProcessBuilder builder(Path folder, Map<String, String> environment, String... command) {
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("PIPEWRIGHT_"));
        builder.environment().put("DBT_SEND_ANONYMOUS_USAGE_STATS", "false");
        builder.environment().putAll(environment);
        return builder;
    }
}
