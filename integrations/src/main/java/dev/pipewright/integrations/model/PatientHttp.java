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
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** HTTP for one call of a model. It waits out rate limits and short outages, but never past its deadline. */
record PatientHttp(java.net.http.HttpClient client, Instant deadline) implements HttpClient, HttpClientBuilder {
    private static final int TRIES = 4;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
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
                Duration pause = FIRST_PAUSE.multipliedBy(1L << (attempt - 1));
                String problem;
                try {
                    HttpResponse<String> response = send(request);
                    int status = response.statusCode();
                    if (status / 100 == 2) {
                        return SuccessfulHttpResponse.builder()
                                .statusCode(status)
                                .headers(response.headers().map())
                                .body(response.body())
                                .build();
                    }
                    problem = "it answered " + status + ": " + Words.shorten(Words.oneLine(response.body()), 300);
                    if (status != 408 && status != 429 && status < 500) {
                        throw new OutsideFailureException(problem);
                    }
                    pause = retryAfter(response).orElse(pause);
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
                .method(request.method().name(), BodyPublishers.ofString(request.body()));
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

    private static Optional<Duration> retryAfter(HttpResponse<?> response) {
        return response.headers()
                .firstValue("retry-after")
                .filter(seconds -> seconds.matches("\\d{1,9}(\\.\\d+)?"))
                .map(seconds -> Duration.ofMillis((long) (Double.parseDouble(seconds) * 1000)));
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
