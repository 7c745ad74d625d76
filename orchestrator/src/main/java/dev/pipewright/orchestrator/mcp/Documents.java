package dev.pipewright.orchestrator.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.projects.Watched;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.McpSyncResponse;
import io.modelcontextprotocol.modern.server.feature.McpSyncResource;
import io.modelcontextprotocol.modern.server.feature.McpSyncResourceRepository;
import io.modelcontextprotocol.modern.server.feature.ResourcesPage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Our resources. A URI is only ever looked up in their list, so it cannot name any other file. */
record Documents(Projects projects, Path manual) implements McpSyncResourceRepository {
    private static final String MARKDOWN = "text/markdown";

    private record Document(String uri, String name, String description, Supplier<String> text) {}

    @Override
    public ResourcesPage list(McpRequestContext request, @Nullable String cursor) {
        return ResourcesPage.of(all().map(document -> McpSchema.Resource.builder(document.uri(), document.name())
                        .description(document.description())
                        .mimeType(MARKDOWN)
                        .build())
                .toList());
    }

    @Override
    public @Nullable McpSyncResource find(McpRequestContext request, String uri) {
        return all().filter(document -> document.uri().equals(uri))
                .findFirst()
                .map(document -> McpSyncResource.of((context, read) -> McpSyncResponse.result(
                        McpSchema.ReadResourceResult.builder(List.of(McpSchema.TextResourceContents.builder(
                                                uri, document.text().get())
                                        .mimeType(MARKDOWN)
                                        .build()))
                                .build())))
                .orElse(null);
    }

    private Stream<Document> all() {
        return Stream.of(projects.all().stream().flatMap(Documents::ofProject), builtInIssues(), manualPages())
                .flatMap(documents -> documents);
    }

    private static Stream<Document> ofProject(Watched project) {
        Tree code = project.git().commits().tree(project.git().base());
        TeamKnowledge knowledge = TeamKnowledge.read(code);
        Map<String, String> descriptions = new TreeMap<>();
        knowledge.rules().forEach(rule -> descriptions.put(rule.path(), "Team rule: " + rule.description()));
        knowledge
                .teamIssues()
                .forEach(issue -> descriptions.put(issue.path(), "The team's known issue: " + issue.check()));
        code.paths().stream()
                .filter(path -> path.matches("docs/pipelines/.+\\.md"))
                .forEach(path -> descriptions.put(path, "The documentation of a node"));
        Disclosure disclosure = McpService.disclosureOf(project);
        return descriptions.entrySet().stream()
                .map(file -> new Document(
                        uri("projects", project.name() + "/" + file.getKey()),
                        file.getKey(),
                        disclosure.apply(file.getValue()),
                        () -> disclosure.apply(code.text(file.getKey()))));
    }

    private static Stream<Document> builtInIssues() {
        return TeamKnowledge.builtInIssues().stream()
                .map(issue -> new Document(
                        uri("known-issues", issue.id()), issue.id(), "Known issue: " + issue.check(), issue::text));
    }

    private Stream<Document> manualPages() {
        return Stream.of(requireNonNullElse(manual.toFile().list(), new String[0]))
                .filter(name -> name.endsWith(".md"))
                .sorted()
                .map(name -> new Document(
                        uri("manual", name), name, "A page of Pipewright's manual", () -> read(manual.resolve(name))));
    }

    private static String read(Path page) {
        try {
            return Files.readString(page);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + page, e);
        }
    }

    private static String uri(String shelf, String path) {
        try {
            return new URI("pipewright", shelf, "/" + path, null).toASCIIString();
        } catch (URISyntaxException e) {
            throw new IllegalStateException("This constructor quotes any path", e);
        }
    }
}
