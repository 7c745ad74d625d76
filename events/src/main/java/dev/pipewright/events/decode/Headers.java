package dev.pipewright.events.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** HTTP or Kafka headers, looked up in any case. */
final class Headers {
    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?([^\";\\s]+)");

    private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    Headers(Map<String, String> headers) {
        values.putAll(headers);
    }

    boolean areBinaryCloudEvent() {
        return !contentType().toLowerCase(Locale.ROOT).startsWith("application/cloudevents")
                && (attribute("specversion") != null || attribute("type") != null);
    }

    /** A CloudEvents attribute. The HTTP binding percent-encodes values and the Kafka binding does not. */
    @Nullable
    String attribute(String name) {
        String http = values.get("ce-" + name);
        if (http == null) {
            return values.get("ce_" + name);
        }
        try {
            return URLDecoder.decode(http.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return http;
        }
    }

    @Nullable
    String traceparent() {
        return values.get("traceparent");
    }

    Optional<Charset> charset() {
        Matcher declared = CHARSET.matcher(contentType());
        try {
            return declared.find() ? Optional.of(Charset.forName(declared.group(1))) : Optional.empty();
        } catch (IllegalArgumentException e) {
            throw new BadInputException("Unknown charset in the content type: " + declared.group(1), e);
        }
    }

    private String contentType() {
        return requireNonNullElse(values.get("content-type"), "").strip();
    }
}
