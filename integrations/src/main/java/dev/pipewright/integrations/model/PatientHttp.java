package dev.pipewright.integrations.model;

import dev.langchain4j.http.client.HttpClient;
import dev.langchain4j.http.client.HttpClientBuilder;
import dev.langchain4j.http.client.HttpRequest;
import dev.langchain4j.http.client.SuccessfulHttpResponse;
import dev.langchain4j.http.client.sse.ServerSentEventListener;
import dev.langchain4j.http.client.sse.ServerSentEventParser;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * HTTP for one call of a model. It waits out rate limits and short outages, but never past its deadline.
 *
 * @param amend has the last word on the request's body
 * @param heard is given the body of each answer, whatever its status
 */
record PatientHttp(
        java.net.http.HttpClient client, Instant deadline, UnaryOperator<String> amend, Consumer<String> heard)
        implements HttpClient, HttpClientBuilder {
    private static final int TRIES = 4;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
    /** An overloaded service that names no time needs more than a dropped connection does. */
    private static final Duration FIRST_BUSY_PAUSE = Duration.ofSeconds(4);

    private static final Set<Integer> BUSY = Set.of(429, 503, 529);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(2);

    /** It follows no redirect, which would take the key elsewhere. */
    static java.net.http.HttpClient newClient() {
        // Local model servers mishandle the upgrade to HTTP/2.
        return java.net.http.HttpClient.newBuilder()
                .version(java.net.http.HttpClient.Version.HTTP_1_1)
                .connectTimeout(Duration.ofSeconds(10))
                .build();
    }

    @Override
    public SuccessfulHttpResponse execute(HttpRequest request) {
        try {
            for (int attempt = 1; ; attempt++) {
                long growth = 1L << (attempt - 1);
                Duration pause = FIRST_PAUSE.multipliedBy(growth);
                String problem;
                try {
                    HttpResponse<String> response = send(request);
                    heard.accept(response.body());
                    int status = response.statusCode();
                    if (status / 100 == 2) {
                        return SuccessfulHttpResponse.builder()
                                .statusCode(status)
                                .headers(response.headers().map())
                                .body(response.body())
                                .build();
                    }
                    problem = "it answered " + status + ": " + Words.shorten(Words.oneLine(response.body()), 300);
                    if (!mayPass(response)) {
                        throw new OutsideFailureException(problem);
                    }
                    pause = retryAfter(response)
                            .orElse(BUSY.contains(status) ? FIRST_BUSY_PAUSE.multipliedBy(growth) : pause);
                } catch (ExecutionException e) {
                    problem = "it cannot be reached at "
                            + URI.create(request.url()).getAuthority() + " (" + e.getCause() + ")";
                }
                if (attempt == TRIES || pause.compareTo(LONGEST_PAUSE) > 0 || pause.compareTo(readTimeout()) >= 0) {
                    throw new OutsideFailureException(problem);
                }
                Thread.sleep(pause.toMillis());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("the call was interrupted", e);
        }
    }

    private HttpResponse<String> send(HttpRequest request) throws InterruptedException, ExecutionException {
        var post = java.net.http.HttpRequest.newBuilder(URI.create(request.url()))
                .method(request.method().name(), BodyPublishers.ofString(amend.apply(request.body())));
        request.headers().forEach((name, values) -> values.forEach(value -> post.header(name, value)));
        // A request's own timeout ends with the headers, and a body can trickle for ever.
        var response = client.sendAsync(post.build(), HttpResponse.BodyHandlers.ofString());
        try {
            return response.get(readTimeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new OutsideFailureException("it did not answer within the time limit", e);
        } finally {
            response.cancel(true);
        }
    }

    /** OpenAI gives 429 for an account without credit too. */
    private static boolean mayPass(HttpResponse<String> response) {
        int status = response.statusCode();
        return status == 408
                || status >= 500
                || (status == 429 && !response.body().contains("insufficient_quota"));
    }

    private static Optional<Duration> retryAfter(HttpResponse<?> response) {
        return number(response, "retry-after-ms")
                .or(() -> number(response, "retry-after").map(seconds -> seconds * 1000))
                .map(millis -> Duration.ofMillis(millis.longValue()));
    }

    private static Optional<Double> number(HttpResponse<?> response, String header) {
        return response.headers()
                .firstValue(header)
                .filter(value -> value.matches("\\d{1,9}(\\.\\d+)?"))
                .map(Double::valueOf);
    }

    @Override
    public void execute(HttpRequest request, ServerSentEventParser parser, ServerSentEventListener listener) {
        throw new UnsupportedOperationException("Replies are not streamed");
    }

    @Override
    public Duration readTimeout() {
        return Duration.between(Instant.now(), deadline);
    }

    @Override
    public HttpClientBuilder readTimeout(Duration ignored) {
        return this;
    }

    @Override
    public Duration connectTimeout() {
        return client.connectTimeout().orElseThrow();
    }

    @Override
    public HttpClientBuilder connectTimeout(Duration ignored) {
        return this;
    }

    @Override
    public HttpClient build() {
        return this;
    }
}
