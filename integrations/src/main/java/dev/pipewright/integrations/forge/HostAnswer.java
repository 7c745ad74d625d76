package dev.pipewright.integrations.forge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Json;
import dev.pipewright.integrations.text.Words;
import java.net.http.HttpHeaders;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a host's API answered. */
public record HostAnswer(int status, HttpHeaders headers, String body) {
    private static final Pattern NEXT = Pattern.compile("<([^>]+)>\\s*;\\s*rel=\"next\"");
    private static final Duration UNSTATED_WAIT = Duration.ofMinutes(1);
    private static final Duration LONGEST_WAIT = Duration.ofHours(1);

    /** Missing when the body is no JSON, as a proxy's error page is not. */
    public JsonNode json() {
        try {
            return Json.read(body, JsonNode.class);
        } catch (BadInputException notJson) {
            return MissingNode.getInstance();
        }
    }

    Optional<String> nextPage() {
        return headers.firstValue("Link")
                .map(NEXT::matcher)
                .filter(Matcher::find)
                .map(link -> link.group(1));
    }

    /** How long to keep away, if this is a rate limit. GitHub says so with 403 as well as 429. */
    Optional<Duration> limit() {
        Optional<Duration> stated = number("Retry-After")
                .or(() -> number("X-RateLimit-Remaining")
                        .filter(remaining -> remaining == 0)
                        .flatMap(none -> number("X-RateLimit-Reset"))
                        .map(reset -> Math.max(1, reset - Instant.now().getEpochSecond())))
                .map(seconds -> Duration.ofSeconds(Math.min(seconds, LONGEST_WAIT.toSeconds())));
        boolean limited = status == 429 || (status == 403 && (stated.isPresent() || body.contains("rate limit")));
        return limited ? Optional.of(stated.orElse(UNSTATED_WAIT)) : Optional.empty();
    }

    /** The host's own words for an error. */
    String complaint() {
        JsonNode error = json();
        List<String> parts = new ArrayList<>();
        for (String field : List.of("message", "error", "error_description", "errors")) {
            JsonNode value = error.path(field);
            for (JsonNode part : value.isArray() ? value : List.of(value)) {
                JsonNode words = part.has("message") ? part.get("message") : part;
                parts.add(words.isObject() ? words.toString() : words.asText(""));
            }
        }
        headers.firstValue("X-Accepted-GitHub-Permissions")
                .filter(needed -> status == 403)
                .ifPresent(needed -> parts.add("the call needs " + needed));
        parts.removeIf(String::isEmpty);
        return Words.shorten(Words.oneLine(parts.isEmpty() ? "no reason given" : String.join(": ", parts)), 500);
    }

    private Optional<Long> number(String header) {
        return headers.firstValue(header)
                .filter(value -> value.matches("\\d{1,15}"))
                .map(Long::valueOf);
    }
}
