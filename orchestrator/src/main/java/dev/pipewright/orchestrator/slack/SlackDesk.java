package dev.pipewright.orchestrator.slack;

import dev.pipewright.integrations.slack.SignedRequests;
import dev.pipewright.integrations.slack.SlackApi;
import dev.pipewright.integrations.slack.SlackApp;
import dev.pipewright.integrations.slack.SlackException;
import dev.pipewright.integrations.slack.SlackSetting;
import dev.pipewright.integrations.slack.SocketMode;
import dev.pipewright.orchestrator.forge.Reviews;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.scheduling.Routine;
import dev.pipewright.orchestrator.storage.Database;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Slack's side of a running service: sends the messages, and hears what people do with them. */
public final class SlackDesk implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SlackDesk.class);
    private static final Duration SENDING = Duration.ofMillis(500);
    private static final Duration PINGING = Duration.ofSeconds(10);
    private static final Duration LAST_DECISIONS = Duration.ofSeconds(10);
    private static final long POLL_MILLIS = 100;

    private final SlackApi api;
    private final Courier courier;
    private final Decisions decisions;
    private final SocketMode socket;
    private final ExecutorService background = Executors.newCachedThreadPool();
    private final List<Routine> routines = new ArrayList<>();
    private String socketTrouble = "";

    /**
     * Starts at once, without waiting for Slack.
     *
     * @param pages where people reach our pages; empty if that is not known
     * @param standing whether the service stays to hear clicks; if not, its messages have no buttons
     */
    public SlackDesk(
            SlackApp app, Database database, Projects projects, Reviews reviews, String pages, boolean standing) {
        api = new SlackApi(app);
        Stories stories = new Stories(database, projects, pages, standing && app.takesDecisions());
        courier = new Courier(database, stories, api, Clock.systemUTC());
        decisions = new Decisions(database, stories, reviews, api, background);
        socket = new SocketMode(api, decisions::receive);
        if (standing) {
            database.change(tables -> new Ledger(tables.handle()).redrawOpen());
        }
        routines.add(new Routine("Sending to Slack", SENDING, courier::deliver));
        if (standing && app.usesSocketMode()) {
            routines.add(new Routine("Listening to Slack", PINGING, this::listen));
        }
    }

    private void listen() {
        try {
            socket.keepOpen();
            socketTrouble = "";
        } catch (SlackException e) {
            String trouble = e.getMessage() + " " + e.remedy();
            if (!trouble.equals(socketTrouble)) {
                LOG.warn(
                        "Slack's buttons will not work until Socket Mode connects with {}. {}",
                        SlackSetting.PIPEWRIGHT_SLACK_APP_TOKEN,
                        trouble);
            }
            socketTrouble = trouble;
        }
    }

    /** An HTTP callback's acknowledgement, or nothing if Slack did not sign it just now. */
    public Optional<Map<String, Object>> receive(String timestamp, String signature, byte[] body) {
        return new SignedRequests(api.app().signingSecret(), Clock.systemUTC()).isGenuine(timestamp, signature, body)
                ? Optional.of(
                        SignedRequests.payloadOf(body).map(decisions::receive).orElse(Map.of()))
                : Optional.empty();
    }

    /** For a command that is about to exit. What is still unsent goes out at the next start. */
    public void awaitDelivery(Duration limit) throws InterruptedException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!courier.isDone()) {
            if (System.nanoTime() - deadline > 0) {
                LOG.warn(
                        "Slack did not take every message within {} s. The rest go out at the next start with this data folder.",
                        limit.toSeconds());
                return;
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    @Override
    public void close() {
        socket.close();
        background.shutdown();
        try {
            if (!background.awaitTermination(LAST_DECISIONS.toSeconds(), TimeUnit.SECONDS)) {
                LOG.warn("A decision from Slack was still being carried out.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        api.close();
        routines.forEach(Routine::close);
    }
}
