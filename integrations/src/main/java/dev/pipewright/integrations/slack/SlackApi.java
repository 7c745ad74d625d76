package dev.pipewright.integrations.slack;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.gson.JsonParseException;
import com.slack.api.Slack;
import com.slack.api.SlackConfig;
import com.slack.api.methods.MethodsClient;
import com.slack.api.methods.SlackApiException;
import com.slack.api.methods.SlackApiTextResponse;
import com.slack.api.util.http.SlackHttpClient;
import com.slack.api.webhook.WebhookResponse;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.slack.SlackException.Kind;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.OkHttpClient;
import org.jspecify.annotations.Nullable;

/** The SDK with a time limit, no retries of its own, and every way of failing turned into a {@link SlackException}. */
public final class SlackApi implements AutoCloseable {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(10);
    private static final int TOO_MANY_REQUESTS = 429;

    private final SlackApp app;
    private final OkHttpClient http;
    private final Slack sdk;

    interface Call<T> {
        T on(MethodsClient methods) throws IOException, SlackApiException;
    }

    public SlackApi(SlackApp app) {
        this.app = app;
        SlackConfig config = new SlackConfig();
        config.setStatsEnabled(false);
        config.setMethodsEndpointUrlPrefix(app.apiUrl());
        // OkHttp would repeat a post whose answer was lost. Without that, a connection must not be kept until it is
        // stale.
        http = SlackHttpClient.buildOkHttpClient(config)
                .newBuilder()
                .retryOnConnectionFailure(false)
                .connectionPool(new ConnectionPool(2, 5, TimeUnit.SECONDS))
                .callTimeout(TIME_LIMIT)
                .build();
        sdk = Slack.getInstance(config, new SlackHttpClient(http));
    }

    public SlackApp app() {
        return app;
    }

    Slack sdk() {
        return sdk;
    }

    /** As the bot. */
    <T extends SlackApiTextResponse> T call(Call<T> call) {
        T answer;
        try {
            answer = call.on(sdk.methods(app.botToken()));
        } catch (SlackApiException e) {
            throw failure(
                    e.getResponse().code(),
                    e.getError() == null ? null : e.getError().getError(),
                    e.getResponse().header("Retry-After"));
        } catch (IOException | JsonParseException e) {
            throw failure(e);
        }
        if (answer == null || !answer.isOk()) {
            throw answer == null || answer.getError() == null
                    ? new SlackException(Kind.UNANSWERED, "", "Slack's answer could not be read.", Duration.ZERO)
                    : SlackException.answered(answer.getError(), answer.getNeeded());
        }
        return answer;
    }

    /** The address in it can be used once. */
    String openSocketAddress() {
        return call(methods -> methods.appsConnectionsOpen(request -> request.token(app.appToken())))
                .getUrl();
    }

    public void sendToWebhook(Post post) {
        sendToWebhook(Json.write(Map.of(
                "text", post.text(),
                "blocks", Json.read(post.blocks(), JsonNode.class),
                "mrkdwn", false,
                "unfurl_links", false,
                "unfurl_media", false)));
    }

    void sendToWebhook(String json) {
        try {
            WebhookResponse answer = sdk.send(app.webhookUrl(), json);
            if (answer.getCode() / 100 != 2) {
                throw failure(
                        answer.getCode(),
                        answer.getBody(),
                        answer.getHeaders()
                                .getOrDefault("retry-after", List.of(""))
                                .get(0));
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private static SlackException failure(int status, @Nullable String error, @Nullable String retryAfter) {
        if (status == TOO_MANY_REQUESTS) {
            long seconds = retryAfter != null && retryAfter.matches("\\d{1,4}") ? Long.parseLong(retryAfter) : 30;
            return new SlackException(
                    Kind.NOT_NOW, "ratelimited", "Slack asks for a pause.", Duration.ofSeconds(seconds));
        }
        if (status < 500 && error != null && error.matches("[a-z_]{1,60}")) {
            return SlackException.answered(error, null);
        }
        return new SlackException(
                status < 500 ? Kind.REFUSED : Kind.UNANSWERED,
                "",
                "Slack answered with status " + status + ".",
                Duration.ZERO);
    }

    /** The cause's message is left out, as it can quote a webhook's address. */
    private static SlackException failure(Exception cause) {
        return cause instanceof ConnectException || cause instanceof UnknownHostException
                ? new SlackException(Kind.NOT_NOW, "", "Slack cannot be reached.", Duration.ZERO)
                : new SlackException(
                        Kind.UNANSWERED,
                        "",
                        "Slack gave no usable answer (" + cause.getClass().getSimpleName() + ").",
                        Duration.ZERO);
    }

    @Override
    public void close() {
        http.dispatcher().cancelAll();
        http.connectionPool().evictAll();
    }
}
