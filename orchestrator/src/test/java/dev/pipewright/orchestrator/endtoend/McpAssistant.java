package dev.pipewright.orchestrator.endtoend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The official Python MCP client, as a process of its own. */
final class McpAssistant implements AutoCloseable {
    private static final String SCRIPT = Shell.HOME
            .resolve("orchestrator/src/test/resources/mcp/assistant.py")
            .toString();

    private final Process process;
    private final PrintWriter orders;
    private final BufferedReader answers;
    private final Path log;
    private final String revision;

    McpAssistant(Path folder, Map<String, String> environment, Map<String, Object> connection) throws IOException {
        log = Files.createTempFile(folder, "assistant", ".log");
        process = Shell.builder(folder, environment, "python", SCRIPT)
                .redirectError(log.toFile())
                .start();
        orders = new PrintWriter(process.outputWriter(UTF_8), true);
        answers = process.inputReader(UTF_8);
        revision = exchange(connection).get("revision").asText();
    }

    String revision() {
        return revision;
    }

    JsonNode ask(Object... methodAndArguments) throws IOException {
        return exchange(methodAndArguments);
    }

    String call(String tool, Map<String, ?> arguments) throws IOException {
        return text(tool, arguments, false);
    }

    String refusal(String tool, Map<String, ?> arguments) throws IOException {
        return text(tool, arguments, true);
    }

    private String text(String tool, Map<String, ?> arguments, boolean failed) throws IOException {
        JsonNode result = ask("call_tool", tool, arguments);
        assertThat(result.path("isError").asText())
                .as("%s%n%s", result, Files.readString(log))
                .isEqualTo(Boolean.toString(failed));
        return result.at("/content/0/text").asText();
    }

    private JsonNode exchange(Object order) throws IOException {
        orders.println(Json.write(order));
        CompletableFuture<Void> watchdog =
                CompletableFuture.runAsync(process::destroy, CompletableFuture.delayedExecutor(5, TimeUnit.MINUTES));
        String answer = answers.readLine();
        watchdog.cancel(false);
        assertThat(answer).as(Files.readString(log)).isNotNull();
        return Json.read(answer, JsonNode.class);
    }

    @Override
    public void close() {
        List<ProcessHandle> family = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        orders.close();
        family.forEach(member -> member.onExit().orTimeout(5, TimeUnit.MINUTES).join());
    }
}
