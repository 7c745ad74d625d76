package dev.pipewright.events.decode;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.DbtIds;
import dev.pipewright.events.Digest;
import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.events.errors.SignalReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** dbt's {@code run_results.json}, in every schema version. */
final class DbtRunResultsDecoder implements Decoder {
    private static final Set<String> FAILURES = Set.of("error", "fail", "runtime error", "partial success");

    private static final Set<String> OTHER_STATUSES = Set.of("success", "pass", "warn", "skipped", "no-op", "reused");
    /** Commands such as compile, show and clone also report "success" for models that they did not build. */
    private static final Set<String> BUILDING_COMMANDS = Set.of("run", "build", "retry");

    private static final Pattern SKIPPED_FOR_EPHEMERAL =
            Pattern.compile("caused by compilation error in referenced ephemeral model (\\S{1,500})");

    private record Result(String node, String status, Fields fields) {
        boolean isTest() {
            return node.startsWith("test.") || node.startsWith("unit_test.");
        }

        boolean failed() {
            return FAILURES.contains(status);
        }
    }

    @Override
    public boolean recognises(JsonNode document) {
        JsonNode schema = document.path("metadata").path("dbt_schema_version");
        if (schema.isTextual()) {
            return schema.asText().contains("run-results");
        }
        return document.path("results").path(0).path("unique_id").isTextual();
    }

    @Override
    public List<Event> decode(JsonNode document) {
        if (!document.path("results").isArray()) {
            throw new BadInputException("dbt's run_results.json lacks the list \"results\"");
        }
        String invocation =
                Storable.name(document.path("metadata").path("invocation_id").asText(""));
        String id = invocation.isEmpty() ? Digest.of(document.toString()) : invocation;
        List<Result> results = new ArrayList<>();
        for (JsonNode result : document.path("results")) {
            Fields fields = new Fields(result, "dbt result " + (results.size() + 1));
            // Files with an empty id exist; refusing one would lose the other results.
            String node = requireNonNullElse(fields.optionalName("unique_id"), "unnamed");
            results.add(new Result(node, fields.name("status").toLowerCase(Locale.ROOT), fields));
        }

        boolean passed = results.stream().noneMatch(Result::failed);
        if (passed) {
            List<Signal> hidden = ephemeralFailures(results, id);
            if (!hidden.isEmpty()) {
                return List.of(new Event("dbt", id, hidden));
            }
            results.forEach(DbtRunResultsDecoder::requireKnownStatus);
        }

        // Successes come first, so that a warning is the last word on its model.
        List<Signal> signals = new ArrayList<>();
        if (buildsModels(document.path("args")) && passed) {
            results.stream()
                    .filter(result -> result.node().startsWith("model.")
                            && result.status().equals("success"))
                    .forEach(result -> signals.add(new Signal.PipelineSucceeded(result.node(), id)));
        }
        for (Result result : results) {
            if (result.isTest() && (result.failed() || result.status().equals("warn"))) {
                String message = result.status().endsWith("error")
                        ? Storable.message(SignalReader.couldNotRun(message(result)))
                        : message(result);
                signals.add(new Signal.QualityAlerted(result.node(), DbtIds.bareName(result.node()), null, message));
            } else if (result.failed()) {
                signals.add(new Signal.PipelineFailed(result.node(), id, message(result)));
            }
        }
        return List.of(new Event("dbt", id, signals));
    }

    /**
     * An ephemeral model has no result, so its failure shows only in what was skipped for it. dbt says the same of one
     * that was itself skipped, so this holds only where nothing else failed.
     */
    private static List<Signal> ephemeralFailures(List<Result> results, String run) {
        return results.stream()
                .filter(result -> result.status().equals("skipped"))
                .flatMap(
                        result -> SKIPPED_FOR_EPHEMERAL.matcher(message(result)).results())
                .map(found -> Storable.name(found.group(1)))
                .distinct()
                .<Signal>map(node -> new Signal.PipelineFailed(
                        node, run, "Compilation Error in the ephemeral model " + DbtIds.bareName(node)))
                .toList();
    }

    /** An unknown status must not pass for a good run, though it is no reason to lose a known failure. */
    private static void requireKnownStatus(Result result) {
        if (!OTHER_STATUSES.contains(result.status())) {
            throw new BadInputException("Unknown dbt status \"" + result.status() + "\" for " + result.node());
        }
    }

    /** With {@code --empty} models are built from no rows, which shows nothing about the data. */
    private static boolean buildsModels(JsonNode args) {
        return BUILDING_COMMANDS.contains(args.path("which").asText("run"))
                && !args.path("empty").asBoolean();
    }

    /** Early versions give a test no message, or the number of failing rows as its message. */
    private static String message(Result result) {
        JsonNode message = result.fields().object().path("message");
        JsonNode rows = message.isNumber() ? message : result.fields().object().path("failures");
        String text = message.isNumber() ? "" : result.fields().message("message");
        if (!text.isBlank()) {
            return text;
        }
        String status = "dbt reported the status " + result.status();
        return rows.isNumber() ? status + "; failing rows: " + rows.asLong() : status;
    }
}
