package dev.pipewright.integrations.config;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Gathers the mistakes of one file, so that they can all be mended in one go. */
final class Mistakes {
    private static final int MAX_SHOWN = 20;
    private static final int MAX_LENGTH = 1_000;

    /** Its message begins with the file and the line. */
    static final class Mistake extends BadInputException {
        private static final long serialVersionUID = 1L;

        private final int line;

        Mistake(String file, int line, String problem) {
            super("%s:%s: %s".formatted(file, line, Words.shorten(Words.oneLine(problem), MAX_LENGTH)));
            this.line = line;
        }
    }

    private final List<Mistake> found = new ArrayList<>();

    void add(Yaml place, String problem) {
        found.add(new Mistake(place.file(), place.line(), problem));
    }

    /** Empty if reading met a mistake. */
    <T> Optional<T> attempt(Supplier<T> reading) {
        try {
            return Optional.of(reading.get());
        } catch (Mistake mistake) {
            found.add(mistake);
            return Optional.empty();
        }
    }

    /** A line for each, in the order of the file. */
    void throwIfAny() {
        List<String> lines = found.stream()
                .sorted(Comparator.comparingInt(mistake -> mistake.line))
                .map(mistake -> String.valueOf(mistake.getMessage()))
                .distinct()
                .toList();
        if (!lines.isEmpty()) {
            int shown = Math.min(lines.size(), MAX_SHOWN);
            throw new BadInputException(String.join("\n", lines.subList(0, shown))
                    + (shown < lines.size() ? "\nand " + (lines.size() - shown) + " more" : ""));
        }
    }
}
