package dev.pipewright.integrations.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.checkup.Checkup;
import dev.pipewright.integrations.model.Tool;
import dev.pipewright.integrations.process.Waiting;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Our client against a real FastMCP server. */
class McpClientTest {
    private static final Path HOME = Path.of(System.getProperty("pipewright.home"));
    private static final String CATALOGUE =
            HOME.resolve("integrations/src/test/resources/mcp/catalogue.py").toString();
    private static final String KEY = "key-of-the-catalogue";

    private static Process server;
    private static String url;

    @TempDir
    Path folder;

    @BeforeAll
    static void serve() throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder("python", CATALOGUE, "http").redirectError(ProcessBuilder.Redirect.DISCARD);
        builder.environment().put("CATALOGUE_KEY", KEY);
        server = builder.start();
        url = "http://127.0.0.1:" + Integer.parseInt(server.inputReader(UTF_8).readLine()) + "/team/mcp";
    }

    @AfterAll
    static void stop() {
        server.destroyForcibly();
    }

    private McpTools configured(String servers) throws IOException {
        Path file = Files.writeString(folder.resolve("servers.yml"), "servers:\n" + servers.indent(2));
        return McpTools.of(
                Map.of("PIPEWRIGHT_MCP_SERVERS", file.toString(), "KEY", KEY, "URL", url, "SCRIPT", CATALOGUE));
    }

    private static String call(List<Tool> tools, String name, String arguments) {
        return tools.stream()
                .filter(tool -> tool.name().contains(name))
                .findFirst()
                .orElseThrow()
                .action()
                .apply(arguments);
    }

    @ParameterizedTest
    @CsvSource({"X-Act-New, 2026-07-28", "X-Act-Old, 2025-11-25"})
    void eachRoleGetsOnlyWhatItIsAllowed(String header, String revision) throws IOException {
        try (McpTools mcp = configured("""
                catalogue:
                  url: ${URL}
                  timeout: 3m
                  headers: {Authorization: "Bearer ${KEY}", %s: yes}
                  allow:
                    Analysis: [tables.describe, everything]
                    feedback: [forget_sessions]
                """.formatted(header))) {
            assertThat(mcp.forRole("testing")).isEmpty();
            List<Tool> tools = mcp.forRole("analysis");
            assertThat(tools).hasSize(2).allMatch(tool -> tool.name().matches("mcp_catalogue_\\w+"));
            assertThat(tools.get(1).description()).contains("Says who owns a table.");
            assertThat(tools.get(1).schema()).contains("\"required\":[\"table\"]");

            call(mcp.forRole("feedback"), "forget", "");
            assertThat(call(tools, "describe", "{\"table\": \"orders\"}"))
                    .isEqualTo("orders belongs to the checkout team");
            assertThatThrownBy(() -> call(tools, "describe", "{\"table\": \"other\"}"))
                    .isInstanceOf(BadInputException.class)
                    .hasMessage("No table other for the key [redacted]");
            assertThatThrownBy(() -> call(tools, "describe", "[1]")).hasMessage("The arguments must be a JSON object");
            assertThat(call(tools, "everything", ""))
                    .hasSize(McpTools.MAX_ANSWER)
                    .endsWith("…");
            assertThat(mcp.checkups())
                    .containsExactly(
                            Checkup.ok("MCP server catalogue", "Speaks " + revision + " over HTTP; 3 tools allowed."));
        }
    }

    @Test
    void aProgramSeesOnlyItsOwnEnvironmentAndIsStartedAgainAfterACrash() throws IOException {
        Set<ProcessHandle> before = ProcessHandle.current().children().collect(Collectors.toSet());
        try (McpTools mcp = configured("""
                local:
                  command: [%s, "${SCRIPT}"]
                  env: {CATALOGUE_KEY: "${KEY}"}
                  timeout: 3m
                  allow: {analysis: [variables, crash]}
                """.formatted(python()))) {
            List<Tool> tools = mcp.forRole("analysis");
            assertThatThrownBy(() -> call(tools, "crash", "{}"))
                    .isInstanceOf(BadInputException.class)
                    .hasMessage("The MCP server local stopped before it answered. Go on without it.");
            assertThat(call(tools, "variables", "{}").split(" "))
                    .contains("CATALOGUE_KEY")
                    .doesNotContain("PATH", "HOME");
        }
        assertThat(ProcessHandle.current().children()).isSubsetOf(before);
    }

    @Test
    void aProgramThatIgnoresTheEndOfItsInputIsGoneOnceItsConnectionIsClosed() throws IOException {
        String lingers = "echo $$ > pid; read -r request; exec sleep 600 >&-";
        var program = new Endpoint.Program(List.of("/bin/sh", "-c", lingers), folder, Map.of("PATH", "/usr/bin:/bin"));

        assertThatThrownBy(() -> new CurrentConnection(program, Waiting.LIMIT)).isInstanceOf(RuntimeException.class);

        assertThat(ProcessHandle.of(
                        Long.parseLong(Files.readString(folder.resolve("pid")).strip())))
                .isEmpty();
    }

    @Test
    void aProgramThatDiesOfTheCurrentRevisionIsGreetedInAnEarlierOne() throws IOException {
        String diesOnce = "if [ -e asked ]; then exec \"$0\" \"$1\"; else read -r request; : > asked; fi";
        var program = new Endpoint.Program(
                List.of("/bin/sh", "-c", diesOnce, python(), CATALOGUE), folder, Map.of("CATALOGUE_KEY", KEY));
        try (Connection connection = Connection.open(program, Waiting.LIMIT)) {
            assertThat(connection.revision()).isEqualTo("2025-11-25");
            assertThat(connection.call("variables", Map.of()).text().split(" "))
                    .contains("CATALOGUE_KEY")
                    .doesNotContain("PATH", "HOME");
        }
    }

    @Test
    void aServerThatFailsCostsOnlyItsOwnTools() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                McpTools mcp = configured("""
                silent: {url: "http://127.0.0.1:%d/mcp", timeout: 1s, allow: {analysis: [search]}}
                absent: {command: [./no-such-program], allow: {analysis: [search]}}
                locked: {url: "${URL}", timeout: 3m, allow: {analysis: [variables]}}
                well: {url: "${URL}", timeout: 3m, headers: {Authorization: "Bearer ${KEY}"}, allow: {analysis: [variables, serch]}}
                """.formatted(silent.getLocalPort()))) {
            assertThat(mcp.forRole("analysis")).extracting(Tool::name).containsExactly("mcp_well_variables");
            assertThat(mcp.checkups())
                    .extracting(checkup -> checkup.state() + " " + checkup.detail())
                    .satisfiesExactly(
                            found -> assertThat(found)
                                    .isEqualTo("FAILED The MCP server silent did not answer within 1 second."),
                            found -> assertThat(found).startsWith("FAILED").contains("no-such-program"),
                            found -> assertThat(found)
                                    .isEqualTo("FAILED The MCP server locked answered with HTTP status 401."),
                            found -> assertThat(found).isEqualTo("WARNING It has no usable tool called serch."));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a: {timeout: 5s}                                    | a needs either 'command' or 'url'
            a: {url: "${MISSING}"}                              | the environment has no MISSING
            a: {url: "file:///${KEY}"}                          | url must be an http or https address
            a: {url: "${URL}", alow: {}}                        | unknown key 'alow'; did you mean 'allow'?
            a: {url: "${URL}", headers: {Host: "${KEY}"}}       | the header Host cannot be sent as it is given
            a: {command: python server.py}                      | command must be a list
            my_tools: {command: [python]}                       | a server's name is up to 24 lower-case letters, digits and hyphens, not 'my_tools'
            """)
    void aMistakeIsNamedWithItsLine(String entry, String problem) {
        assertThatThrownBy(() -> configured(entry))
                .isInstanceOf(BadInputException.class)
                .hasMessageEndingWith("servers.yml:2: " + problem);
    }

    @Test
    void namesStayValidAndDistinct() {
        assertThat(Stream.of("a.b", "a/b", "a_b", "größe", "x".repeat(100), "x".repeat(101))
                        .map(tool -> McpTools.name("s", tool)))
                .doesNotHaveDuplicates()
                .allMatch(name -> name.matches("mcp_s_[a-zA-Z0-9_-]{1,58}"));
    }

    /** With no PATH of its own, Python finds its environment only by its full name. */
    private static String python() throws IOException {
        try (BufferedReader out = new ProcessBuilder("python", "-c", "import sys; print(sys.executable)")
                .start()
                .inputReader(UTF_8)) {
            return out.readLine();
        }
    }
}
