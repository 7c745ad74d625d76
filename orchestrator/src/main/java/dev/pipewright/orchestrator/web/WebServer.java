package dev.pipewright.orchestrator.web;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.orchestrator.service.Service;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Starts Quarkus in front of a running service. Commands that need no HTTP never pay for it. */
public class WebServer implements QuarkusApplication {
    /** Quarkus makes its own objects and runs once in a process, so this is how it is handed ours. */
    private static final CompletableFuture<Served> SERVED = new CompletableFuture<>();

    private static final CompletableFuture<Boolean> LISTENING = new CompletableFuture<>();

    record Served(Service service, Access access, PublicAddress address) {}

    /** Returns once it answers requests. */
    public static void start(Service service, Access access, String host, int port) {
        SERVED.complete(new Served(service, access, PublicAddress.in(service.environment())));
        // In the system's temporary folder, every kill would leave one behind.
        Path cache = service.data().resolve("web-cache");
        Folders.delete(cache);
        System.setProperty(
                "vertx.cacheDirBase", Folders.create(cache).resolve("files").toString());
        System.setProperty("quarkus.http.host", host);
        System.setProperty("quarkus.http.port", Integer.toString(port));
        new Thread(
                        () -> Quarkus.run(
                                WebServer.class,
                                (code, failure) -> LISTENING.completeExceptionally(
                                        requireNonNullElse(failure, new IllegalStateException("It stopped")))),
                        "http")
                .start();
        try {
            LISTENING.join();
        } catch (CompletionException e) {
            throw new OutsideFailureException("Cannot serve HTTP on " + host + ":" + port + ": " + e.getMessage(), e);
        }
    }

    @Override
    public int run(String... arguments) {
        LISTENING.complete(true);
        Quarkus.waitForExit();
        return 0;
    }

    @Produces
    @Singleton
    static Served served() {
        return SERVED.join();
    }
}
