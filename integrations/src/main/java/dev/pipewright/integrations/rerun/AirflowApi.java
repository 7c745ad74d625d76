package dev.pipewright.integrations.rerun;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.events.errors.Secrets;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Set;

/** A signed-in way to the REST API of Airflow 2 or 3. */
final class AirflowApi {
    static final String URL = "PIPEWRIGHT_AIRFLOW_URL";
    private static final String SIGN_IN = "/auth/token";
    private static final String ANY_DAG = "/dags?limit=1";
    private static final String OF_AIRFLOW_2 = "/api/v1";
    private static final String OF_AIRFLOW_3 = "/api/v2";
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    private final String url;
    private String root = OF_AIRFLOW_3;
    private String authorization = "";

    private AirflowApi(String url) {
        this.url = url;
    }

    /** The address comes from the service's own settings, so that no repository or event can send the password elsewhere. */
    static AirflowApi signIn(Map<String, String> environment) {
        String url = environment.getOrDefault(URL, "").strip();
        if (!url.matches("https?://[\\w.:\\[\\]-]+(/[\\w.~%/-]*)?") || !hasAHost(url)) {
            throw new OutsideFailureException(
                    URL + " must be set to Airflow's address, such as https://airflow.example.com");
        }
        AirflowApi api = new AirflowApi(url.replaceFirst("(/api/v[12])?/*$", ""));
        String token = environment.getOrDefault("PIPEWRIGHT_AIRFLOW_TOKEN", "").strip();
        if (token.isEmpty()) {
            api.usePassword(
                    environment.getOrDefault("PIPEWRIGHT_AIRFLOW_USER", ""),
                    environment.getOrDefault("PIPEWRIGHT_AIRFLOW_PASSWORD", ""));
        } else {
            api.useToken(token);
        }
        return api;
    }

    /** Java's HTTP client takes no name with an underscore, which Compose allows. */
    private static boolean hasAHost(String url) {
        try {
            return URI.create(url).getHost() != null;
        } catch (IllegalArgumentException malformed) {
            return false;
        }
    }

    /** Airflow 2 has no call for signing in, and takes the password with each request. */
    private void usePassword(String user, String password) {
        HttpResponse<String> answer = send(posting(SIGN_IN, Map.of("username", user, "password", password)));
        if (isUnknown(answer)) {
            authorization = "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
            useAirflow2();
        } else {
            authorization = "Bearer " + json(answer).path("access_token").asText();
        }
    }

    private void useToken(String token) {
        if (!token.matches("\\p{Graph}+")) {
            throw new OutsideFailureException(
                    "PIPEWRIGHT_AIRFLOW_TOKEN holds a space or a character that no token has");
        }
        authorization = "Bearer " + token;
        HttpResponse<String> answer = send(request(root + ANY_DAG));
        if (isUnknown(answer)) {
            useAirflow2();
        } else {
            json(answer);
        }
    }

    /** The call shows whether the credentials are good. */
    private void useAirflow2() {
        root = OF_AIRFLOW_2;
        get(ANY_DAG);
    }

    private static boolean isUnknown(HttpResponse<String> answer) {
        return answer.statusCode() == 404 || answer.statusCode() == 405;
    }

    boolean isAirflow2() {
        return root.equals(OF_AIRFLOW_2);
    }

    JsonNode get(String path) {
        return json(send(request(root + path)));
    }

    JsonNode post(String path, Object body) {
        return json(send(posting(root + path, body)));
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url + path)).timeout(TIMEOUT).header("Accept", "application/json");
        return authorization.isEmpty() ? request : request.header("Authorization", authorization);
    }

    private HttpRequest.Builder posting(String path, Object body) {
        return request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(Json.write(body)));
    }

    private HttpResponse<String> send(HttpRequest.Builder builder) {
        HttpRequest request = builder.build();
        try {
            return http.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            throw unusable(request, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new OutsideFailureException("Interrupted while waiting for Airflow", e);
        }
    }

    private JsonNode json(HttpResponse<String> answer) {
        if (answer.statusCode() / 100 != 2) {
            throw new OutsideFailureException("Airflow answered %d to %s: %s"
                    .formatted(answer.statusCode(), answer.uri().getPath(), complaint(answer)));
        }
        try {
            return Json.read(answer.body(), JsonNode.class);
        } catch (BadInputException e) {
            throw unusable(answer.request(), e);
        }
    }

    private String complaint(HttpResponse<String> answer) {
        if (answer.statusCode() / 100 == 3) {
            return "no redirect is followed, so give the final address";
        }
        // A refused sign-in can echo what was sent.
        if (answer.uri().getPath().endsWith(SIGN_IN)) {
            return "check the user and password";
        }
        if (isAirflow2()
                && authorization.startsWith("Basic")
                && Set.of(401, 403).contains(answer.statusCode())) {
            return "check the user, its role and its password, and that [api] auth_backends has airflow.api.auth.backend.basic_auth";
        }
        return Words.shorten(Words.oneLine(Secrets.redact(answer.body())), 200);
    }

    private static OutsideFailureException unusable(HttpRequest request, Exception cause) {
        return new OutsideFailureException(
                "Airflow gave no usable answer to " + request.uri().getPath() + ": "
                        + cause.getClass().getSimpleName(),
                cause);
    }
}
