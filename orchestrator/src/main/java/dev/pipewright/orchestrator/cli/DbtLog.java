package dev.pipewright.orchestrator.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The last build in {@code logs/dbt.log}, to which dbt adds every run. When dbt cannot parse the project or connect, only
 * this tells of it: {@code run_results.json} is then missing, or an earlier run's.
 *
 * @param ids the build's invocation id, and those of the commands after it
 */
record DbtLog(String text, List<String> ids) {
    private static final String NAME = "dbt.log";
    private static final int TAIL = 16 << 20;
    private static final Pattern START = Pattern.compile("(?m)^={30} [\\d:. -]+ \\| ([\\w-]+) ={30}$");
    private static final Pattern BUILDS =
            Pattern.compile("'invocation_command': .dbt(?: [^'\\n]*)? (?:build|run|seed|snapshot|test|retry)[ '\"]");
    /** Up to the next line of the log, which begins with a colour code or a time. */
    private static final Pattern GAVE_UP =
            Pattern.compile("(?s)Encountered an error:.*?(?=\\R(?:\\e\\[0m)?\\d\\d:\\d\\d:\\d\\d|\\z)");

    /** What to decode of a file that is this log. */
    static Optional<byte[]> lastBuildIn(Path file) {
        return file.endsWith(NAME)
                ? read(file).map(build -> build.asEvent(build.gaveUp().orElse(build.text)))
                : Optional.empty();
    }

    /** What ended the last build, if this is the results file that it did not get to write. */
    static Optional<byte[]> failureNewerThan(Path results) {
        Path log = results.toAbsolutePath().resolve("../../logs/" + NAME).normalize();
        if (!results.endsWith("run_results.json")
                || results.toFile().lastModified() > log.toFile().lastModified()) {
            return Optional.empty();
        }
        return read(log)
                .flatMap(build ->
                        build.gaveUp().filter(failure -> !build.wrote(results)).map(build::asEvent));
    }

    private Optional<String> gaveUp() {
        return GAVE_UP.matcher(text).results().map(MatchResult::group).findFirst();
    }

    private boolean wrote(Path results) {
        return Files.isRegularFile(results)
                && ids.stream().anyMatch(new String(EventFiles.bytes(results), UTF_8)::contains);
    }

    /** The id keeps two builds that ended alike from being one event. */
    private byte[] asEvent(String part) {
        return ("dbt invocation " + ids.get(0) + "\n" + part).getBytes(UTF_8);
    }

    private static Optional<DbtLog> read(Path log) {
        String tail = Files.isRegularFile(log) && Files.isReadable(log) ? tail(log) : "";
        List<MatchResult> starts = START.matcher(tail).results().toList();
        List<String> ids = new ArrayList<>();
        for (int at = starts.size() - 1; at >= 0; at--) {
            ids.add(0, starts.get(at).group(1));
            String run = tail.substring(
                    starts.get(at).end(),
                    at + 1 < starts.size() ? starts.get(at + 1).start() : tail.length());
            if (BUILDS.matcher(run).find()) {
                return Optional.of(new DbtLog(run, List.copyOf(ids)));
            }
        }
        return Optional.empty();
    }

    private static String tail(Path log) {
        try (InputStream in = Files.newInputStream(log)) {
            in.skipNBytes(Math.max(0, Files.size(log) - TAIL));
            return new String(in.readNBytes(TAIL), UTF_8);
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + log + ": " + e, e);
        }
    }
}
