package dev.pipewright.orchestrator.web;

import dev.pipewright.orchestrator.storage.Activity;
import dev.pipewright.orchestrator.storage.Database;
import dev.pipewright.orchestrator.web.WebServer.Served;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.vertx.core.http.HttpServerResponse;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/** Tells open pages when to fetch themselves again. It asks the database, so it sees other nodes' work too. */
@Path("/live")
@ForBrowsers
@Needs(Role.VIEWER)
public class Live {
    private static final Duration TICK = Duration.ofSeconds(1);
    /** Well within the idle limit of common proxies. */
    private static final int TICKS_PER_HEARTBEAT = 15;
    /** The browser then connects again, and its session is checked again. */
    private static final int TICKS_PER_STREAM = 600;

    private final Database database;
    private String stamp = "";
    private Instant readAt = Instant.EPOCH;

    Live(Served served) {
        this.database = served.service().database();
    }

    /** Each event is a stamp, which differs from the last when anything on show may have changed. */
    @GET
    @Produces(MediaType.SERVER_SENT_EVENTS)
    public Multi<String> stamps(HttpServerResponse response) {
        response.putHeader("X-Accel-Buffering", "no");
        return Multi.createFrom()
                .ticks()
                .onExecutor(Infrastructure.getDefaultWorkerPool())
                .every(TICK)
                .onOverflow()
                .drop()
                .select()
                .first(TICKS_PER_STREAM)
                .map(tick -> Map.entry(tick / TICKS_PER_HEARTBEAT, stamp()))
                .skip()
                .repetitions()
                .map(Map.Entry::getValue)
                .onFailure()
                .recoverWithCompletion();
    }

    /** However many streams are open, they share two queries a tick. */
    private synchronized String stamp() {
        if (Duration.between(readAt, Instant.now()).abs().compareTo(TICK.dividedBy(2)) >= 0) {
            stamp = database.read(tables -> new Activity(tables.handle()).stamp());
            readAt = Instant.now();
        }
        return stamp;
    }
}
