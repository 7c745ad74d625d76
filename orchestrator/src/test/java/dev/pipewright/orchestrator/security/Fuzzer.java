package dev.pipewright.orchestrator.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Damages good texts, the same way each time. A reader may refuse one with {@link BadInputException}, and in no other way. */
public final class Fuzzer {
    private static final int TIMES = Integer.getInteger("pipewright.fuzz.times", 1);
    private static final int SEED = Integer.getInteger("pipewright.fuzz.seed", 1);
    /** More than a stack holds, if each takes a few frames. */
    private static final int DEEP = 3_000;

    private static final Pattern UNIT = Pattern.compile("\"[^\"\\n]*\"|\\w+|\\S");
    private static final List<String> AWKWARD = List.of(
            "",
            " ",
            "\n",
            "\r",
            "\t",
            "\0",
            "\uFEFF",
            "\u00A0",
            "\u2028",
            "\uD83D",
            "😀",
            "İ",
            "\\",
            "\"",
            "'",
            "%s",
            "$1",
            "-1",
            "99999999999999999999");

    private final List<String> samples;
    private final List<String> pieces;
    private final Random random = new Random(SEED);
    private final Map<String, String> failures = new TreeMap<>();

    /** {@code pieces} are those of the language, with a broken bar between them. */
    public Fuzzer(List<String> samples, String pieces) {
        assertThat(samples).isNotEmpty();
        this.samples = samples;
        this.pieces = List.of(pieces.split("¦", -1));
    }

    /** The files of a folder of this project whose paths match. */
    static List<String> files(String folder, String pattern) {
        Tree files = Tree.ofFolder(Path.of(System.getProperty("pipewright.home"), folder));
        return files.paths().stream()
                .filter(path -> path.matches(pattern))
                .map(files::text)
                .toList();
    }

    /** Tries so many damaged texts, and then each piece many times in a row. */
    public void check(int rounds, Consumer<String> reader) {
        for (int round = 0; round < rounds * TIMES; round++) {
            String text = pick(samples);
            for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
                text = damaged(text);
            }
            attempt(text, reader);
        }
        for (String piece : pieces) {
            String text = pick(samples);
            int at = unitOf(text).start();
            attempt(
                    text.substring(0, at)
                            + piece.repeat(Math.min(DEEP, DEEP * TIMES / piece.length()))
                            + text.substring(at),
                    reader);
        }
        assertThat(failures).as("seed %d", SEED).isEmpty();
    }

    private String damaged(String text) {
        MatchResult unit = unitOf(text);
        String before = text.substring(0, unit.start());
        String after = text.substring(unit.end());
        int at = random.nextInt(text.length() + 1);
        String other = pick(samples);
        return switch (random.nextInt(10)) {
            case 0 -> text.substring(0, at);
            case 1 -> before + text.substring(Math.min(text.length(), unit.end() + random.nextInt(40)));
            case 2 -> before + other.substring(unitOf(other).start());
            case 3 -> before + unitOf(other).group() + after;
            case 4 -> text.substring(0, at) + pick(AWKWARD) + text.substring(at);
            case 5 -> before + pick(AWKWARD) + after;
            case 6, 7 -> before + pick(pieces) + after;
            default -> before + pick(pieces) + unit.group() + after;
        };
    }

    private MatchResult unitOf(String text) {
        List<MatchResult> units = UNIT.matcher(text).results().toList();
        return pick(
                units.isEmpty() ? Pattern.compile("\\A").matcher(text).results().toList() : units);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void attempt(String text, Consumer<String> reader) {
        Optional<String> found = failureOn(text, reader);
        found.ifPresent(failure ->
                failures.computeIfAbsent(failure, first -> Words.shorten(shrunk(text, failure, reader), 400)));
    }

    /** What was thrown, and where in our code. */
    private static Optional<String> failureOn(String text, Consumer<String> reader) {
        try {
            reader.accept(text);
            return Optional.empty();
        } catch (BadInputException refused) {
            return Optional.empty();
        } catch (RuntimeException | StackOverflowError | AssertionError e) {
            return Optional.of(e.getClass().getSimpleName() + " at "
                    + Stream.of(e.getStackTrace())
                            .filter(frame -> frame.getClassName().startsWith("dev.pipewright"))
                            .limit(2)
                            .toList());
        }
    }

    private static String shrunk(String text, String failure, Consumer<String> reader) {
        if (text.length() > 3 * DEEP || failure.startsWith("StackOverflow")) {
            return "(long; from its middle) " + text.substring(text.length() / 2);
        }
        String least = text;
        for (int cut = text.length() / 2; cut > 0; cut /= 2) {
            for (int at = least.length() - cut; at >= 0; at -= cut) {
                String shorter = least.substring(0, at) + least.substring(at + cut);
                least = failureOn(shorter, reader).equals(Optional.of(failure)) ? shorter : least;
            }
        }
        return least;
    }
}
