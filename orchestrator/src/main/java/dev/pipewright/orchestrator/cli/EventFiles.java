package dev.pipewright.orchestrator.cli;

import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Event;
import dev.pipewright.events.decode.Events;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads the events in the files that a command names. */
final class EventFiles {
    private EventFiles() {}

    /** Each problem names its file. {@code notices} hears of a file that was passed over for another. */
    static Events.Decoded read(List<Path> files, Consumer<String> notices) {
        List<Event> events = new ArrayList<>();
        List<String> problems = new ArrayList<>();
        for (Path file : files) {
            Optional<byte[]> logged = DbtLog.failureNewerThan(file);
            if (logged.isPresent()) {
                notices.accept(
                        "dbt's last run ended before it wrote " + file + ", so its error is read from logs/dbt.log.");
            }
            Events.Decoded decoded =
                    Events.decodeEach(logged.or(() -> DbtLog.lastBuildIn(file)).orElseGet(() -> bytes(file)), Map.of());
            events.addAll(decoded.events());
            decoded.problems().forEach(problem -> problems.add(file + ": " + problem));
            if (decoded.events().isEmpty() && decoded.problems().isEmpty()) {
                problems.add(file + ": The file holds no event.");
            }
        }
        return new Events.Decoded(events, problems);
    }

    /** One byte over the limit is enough for the decoder to refuse it. */
    static byte[] bytes(Path file) {
        if (!Files.exists(file) || Files.isDirectory(file)) {
            throw new BadInputException("There is no file " + file);
        }
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(Events.MAX_BYTES + 1);
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + e, e);
        }
    }
}
