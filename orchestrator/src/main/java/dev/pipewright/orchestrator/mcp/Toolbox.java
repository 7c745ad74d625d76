package dev.pipewright.orchestrator.mcp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.mcp.Connection;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Words;
import dev.pipewright.orchestrator.projects.Projects;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.server.McpAsyncNotifier;
import io.modelcontextprotocol.modern.server.McpAsyncResponse;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.feature.McpAsyncTool;
import io.modelcontextprotocol.modern.server.feature.McpAsyncToolRepository;
import io.modelcontextprotocol.modern.server.feature.ToolsPage;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Serves our tools: checks the caller's role, reports progress, and turns failures into answers that a model can act on. */
final class Toolbox implements McpAsyncToolRepository {
    private static final Logger LOG = LoggerFactory.getLogger(Toolbox.class);
    private static final int MAX_CALLS = 16;
    private static final int MAX_ANSWER = 40_000;

    private final List<ToolSpec> tools;
    private final Projects projects;
    private final Semaphore room = new Semaphore(MAX_CALLS);

    Toolbox(List<ToolSpec> tools, Projects projects) {
        this.tools = List.copyOf(tools);
        this.projects = projects;
    }

    @Override
    public Mono<ToolsPage> list(McpRequestContext request, @Nullable String cursor) {
        return Mono.just(ToolsPage.of(tools.stream()
                .filter(tool -> tool.isOpenTo(McpService.callerOf(request)))
                .map(Toolbox::definition)
                .toList()));
    }

    @Override
    public Mono<McpAsyncTool> find(McpRequestContext request, String name) {
        return Mono.justOrEmpty(
                        tools.stream().filter(tool -> tool.name().equals(name)).findFirst())
                .map(tool -> McpAsyncTool.of(
                        definition(tool),
                        (context, call) -> Mono.just(McpAsyncResponse.streaming(notifier -> run(
                                tool,
                                Connection.JSON.convertValue(
                                        requireNonNullElse(call.arguments(), Map.of()), JsonNode.class),
                                McpService.callerOf(context),
                                notifier)))));
    }

    private static McpSchema.Tool definition(ToolSpec tool) {
        boolean readOnly = tool.effect() != ToolSpec.Effect.STARTS_WORK;
        return McpSchema.Tool.builder(tool.name(), Parameter.schemaOf(tool.parameters()))
                .description(tool.description())
                .annotations(McpSchema.ToolAnnotations.builder()
                        .readOnlyHint(readOnly)
                        .destructiveHint(false)
                        .openWorldHint(!readOnly)
                        .build())
                .build();
    }

    /** On a thread of its own that a cancellation does not interrupt: other calls may be waiting for the same replay. */
    private Mono<McpSchema.CallToolOutcome> run(
            ToolSpec tool, JsonNode arguments, McpCaller caller, McpAsyncNotifier notifier) {
        if (!tool.isOpenTo(caller)) {
            return Mono.just(result(tool.name() + " needs the sender role, and this caller may only read.", true));
        }
        if (!room.tryAcquire()) {
            return Mono.just(
                    result("Pipewright is at work on " + MAX_CALLS + " calls already; try again shortly.", true));
        }
        Sinks.Many<String> steps = Sinks.many().unicast().onBackpressureBuffer();
        CompletableFuture<McpSchema.CallToolOutcome> outcome = CompletableFuture.supplyAsync(
                        () -> answer(tool, new Call(tool.name(), arguments, caller, steps::tryEmitNext)),
                        work -> new Thread(work, "mcp-" + tool.name()).start())
                .whenComplete((result, failure) -> {
                    room.release();
                    steps.tryEmitComplete();
                });
        return Heartbeat.among(steps.asFlux(), "Still at work")
                .index()
                .concatMap(step -> notifier.progress(step.getT1() + 1.0, null, step.getT2()))
                .then(Mono.fromFuture(outcome, true));
    }

    private McpSchema.CallToolOutcome answer(ToolSpec tool, Call call) {
        try {
            return result(tool.action().apply(call), false);
        } catch (BadInputException | OutsideFailureException e) {
            return result(strictest().apply(String.valueOf(e.getMessage())), true);
        } catch (RuntimeException e) {
            // Nobody has marked the row values that such a message may hold.
            LOG.warn("The MCP tool {} failed", tool.name(), e);
            return result(
                    "Pipewright failed with " + e.getClass().getSimpleName() + "; its log has the details.", true);
        }
    }

    /** A failure may come before it is known which project is meant. */
    private Disclosure strictest() {
        return projects.all().stream().allMatch(project -> McpService.disclosureOf(project) == Disclosure.SHOWN)
                ? Disclosure.SHOWN
                : Disclosure.MASKED;
    }

    private static McpSchema.CallToolOutcome result(String text, boolean failed) {
        return McpSchema.CallToolResult.builder()
                .addContent(McpSchema.TextContent.builder(Words.shorten(text, MAX_ANSWER))
                        .build())
                .isError(failed)
                .build();
    }
}
