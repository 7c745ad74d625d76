package dev.pipewright.orchestrator.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.mcp.Connection;
import dev.pipewright.integrations.mcp.CurrentConnection;
import dev.pipewright.integrations.mcp.Endpoint;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.service.DataFolder;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.service.Setting;
import dev.pipewright.orchestrator.service.Site;
import dev.pipewright.orchestrator.storage.Tables;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.modern.client.transport.McpHttpStatusException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The desk of {@code pipewright mcp}. It passes calls on to a running {@code serve}. With none, it runs the service itself,
 * and gives the data folder back soon after, so that an assistant that stays open for days keeps nobody out.
 */
final class BorrowedDesk implements Desk, AutoCloseable {
    private static final Duration KEPT_FOR = Duration.ofSeconds(20);
    private static final Duration WAIT_FOR_FOLDER = Duration.ofSeconds(90);
    private static final Duration LONGEST_CALL = Duration.ofHours(1);

    private final Site site;
    private final Path folder;
    private final Projects projects;
    private final Routine tidying;
    private @Nullable Service own;
    private int users;
    private Instant lastUse = Instant.MIN;

    BorrowedDesk(Site site, Projects projects) {
        this.site = site;
        this.folder = site.dataFolder();
        this.projects = projects;
        this.tidying = new Routine("Giving the data folder back", Duration.ofSeconds(2), this::stopIfIdle);
    }

    @Override
    public boolean mayHaveIncidents() {
        return Files.exists(folder.resolve("lock"))
                || Setting.PIPEWRIGHT_DATABASE_URL.in(site.environment()).isPresent();
    }

    @Override
    public String answer(Call call, Function<Service, String> work) {
        Instant deadline = Instant.now().plus(WAIT_FOR_FOLDER);
        while (Instant.now().isBefore(deadline)) {
            Optional<Service> service = borrow(call);
            if (service.isPresent()) {
                try {
                    return work.apply(service.get());
                } finally {
                    giveBack();
                }
            }
            Optional<URI> serving = read("addresses.json")
                    .map(json -> URI.create(
                            Json.read(json, JsonNode.class).path("http").asText() + "/mcp"));
            if (serving.isPresent()) {
                return passOn(call, serving.get());
            }
            call.report("Waiting for another Pipewright to release the data folder");
            Pause.of(Duration.ofSeconds(2));
        }
        throw new OutsideFailureException(
                "Another Pipewright is using " + folder + " and answers no HTTP; try again when it has finished");
    }

    private synchronized Optional<Service> borrow(Call call) {
        if (own == null) {
            if (DataFolder.isInUse(folder)) {
                return Optional.empty();
            }
            call.report("Starting the service");
            own = Service.start(site, false);
        }
        users++;
        return Optional.of(own);
    }

    private synchronized void giveBack() {
        users--;
        lastUse = Instant.now();
    }

    private synchronized void stopIfIdle() {
        if (own != null
                && users == 0
                && lastUse.plus(KEPT_FOR).isBefore(Instant.now())
                && own.database().read(Tables::isIdle)) {
            own.close();
            own = null;
        }
    }

    private String passOn(Call call, URI url) {
        String token = Setting.PIPEWRIGHT_TOKEN
                .in(site.environment())
                .or(() -> read("token"))
                .orElse("none");
        Map<String, Object> arguments =
                Connection.JSON.convertValue(call.arguments(), new TypeRef<Map<String, Object>>() {});
        // The service may watch more repositories than we do.
        if (call.tool().equals(Triage.NAME)) {
            arguments.put("project", call.projectAmong(projects).name());
        }
        Connection.Answer answer;
        try (CurrentConnection service = new CurrentConnection(
                new Endpoint.Http(url, Map.of("Authorization", "Bearer " + token)), LONGEST_CALL)) {
            answer = service.call(call.tool(), arguments, call.progress());
        } catch (RuntimeException e) {
            throw new OutsideFailureException(
                    e instanceof McpHttpStatusException status && status.statusCode() == 401
                            ? "The service at " + url
                                    + " refused the token; start 'pipewright mcp' with the same PIPEWRIGHT_TOKEN as 'serve'"
                            : "The service at " + url + " did not answer: " + e.getMessage(),
                    e);
        }
        if (answer.failed()) {
            throw new BadInputException(answer.text());
        }
        return answer.text();
    }

    private Optional<String> read(String name) {
        try {
            return Optional.of(Files.readString(folder.resolve(name)).strip());
        } catch (IOException absent) {
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        tidying.close();
        synchronized (this) {
            if (own != null) {
                own.close();
                own = null;
            }
        }
    }
}
