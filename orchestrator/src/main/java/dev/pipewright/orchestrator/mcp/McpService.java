package dev.pipewright.orchestrator.mcp;

import dev.pipewright.agents.knownissues.Registry;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.ClassPath;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.config.ConfigFile;
import dev.pipewright.integrations.mcp.Connection;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import dev.pipewright.orchestrator.scheduling.Routine;
import io.modelcontextprotocol.json.schema.JsonSchemaValidator;
import io.modelcontextprotocol.json.schema.jackson2.DefaultJsonSchemaValidator;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.McpRequestManager;
import io.modelcontextprotocol.modern.server.McpServer;
import io.modelcontextprotocol.modern.server.RequestStateCodec;
import io.modelcontextprotocol.modern.server.feature.PromptsFeature;
import io.modelcontextprotocol.modern.server.feature.ResourcesFeature;
import io.modelcontextprotocol.modern.server.feature.ToolsFeature;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Everything that we serve over MCP, whatever the transport. */
final class McpService implements AutoCloseable {
    static final String INSTRUCTIONS = ClassPath.text(McpService.class, "instructions.md");

    /** Loaded at the first call of a tool, so that the handshake does not wait for it. */
    private static final class Arguments {
        static final JsonSchemaValidator VALIDATOR = new DefaultJsonSchemaValidator();
    }

    /** We ask clients nothing, so no state is ours. The SDK's own codec would warn at each start that it has no key. */
    private static final class NoState implements RequestStateCodec {
        @Override
        public String seal(McpRequestContext request, String state) {
            throw new IllegalStateException("No tool of ours asks for input");
        }

        @Override
        public @Nullable String open(McpRequestContext request, String sealed) {
            return null;
        }
    }

    private final Studies studies;
    private final Routine tidying;
    private final McpServer server;

    McpService(Projects projects, Supplier<Registry> registry, Desk desk) {
        studies = new Studies(registry, Clock.systemUTC());
        tidying = new Routine("Releasing old replays", Duration.ofSeconds(30), studies::releaseOld);
        List<ToolSpec> tools = new ArrayList<>(new IncidentTools(desk).all());
        tools.addAll(new ReplayTools(projects, studies).all());
        tools.add(new Triage(desk).tool());
        tools.add(new Verifier(projects, studies, desk).tool());
        Path manual = Path.of(System.getProperty("pipewright.home", "."), "docs");
        McpSchema.CacheScope scope = McpSchema.CacheScope.PRIVATE;
        server = McpServer.builder()
                .serverInfo(McpSchema.Implementation.builder(Connection.NAME, Connection.VERSION)
                        .build())
                .instructions(INSTRUCTIONS)
                .requestStateCodec(new NoState())
                .jsonMapper(Connection.JSON)
                .feature(ToolsFeature.ofAsync(
                        new Toolbox(tools, projects),
                        Connection.JSON,
                        (schema, given) -> Arguments.VALIDATOR.validate(schema, given),
                        0,
                        scope))
                .feature(ResourcesFeature.ofSync(new Documents(projects, manual), Connection.JSON, 0, scope))
                .feature(PromptsFeature.ofSync(new CommandPrompts(projects), Connection.JSON, 0, scope))
                .build();
    }

    McpRequestManager serving(McpCaller caller) {
        return new Handshake(server, caller);
    }

    static McpCaller callerOf(McpRequestContext request) {
        return (McpCaller) request.transportContext().get(McpCaller.class.getName());
    }

    /** Read each time, since on stdio nothing watches the branch and a session can last for days. */
    static Disclosure disclosureOf(Watched project) {
        try {
            return ConfigFile.read(project.git().commits().tree(project.git().base()))
                    .onCall()
                    .rowValues();
        } catch (BadInputException | OutsideFailureException unreadable) {
            return Disclosure.MASKED;
        }
    }

    @Override
    public void close() {
        tidying.close();
        studies.close();
    }
}
