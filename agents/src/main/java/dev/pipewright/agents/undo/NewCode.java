package dev.pipewright.agents.undo;

import dev.pipewright.integrations.text.Spelling;
import java.util.List;
import java.util.stream.Stream;

/** The code that a file gained. A slip within it has no old text to go back to: it is corrected, or the addition is lost. */
record NewCode(FileChanges file) {
    /** The file with a comma put before or after one addition. */
    Stream<String> withAComma() {
        return additions().filter(atom -> !isStutter(atom)).flatMap(atom -> {
            Code code = atom.broken();
            return Stream.of(atom.start(), atom.end())
                    .filter(at -> at > 0
                            && at < code.tokens().size()
                            && !code.keys(at - 1, at + 1).contains(","))
                    .map(at -> new StringBuilder(code.text())
                            .insert(code.gapStart(at), ',')
                            .toString());
        });
    }

    /** Whether the text differs from the broken one only by commas and respelled words, all within additions. */
    boolean isCorrectedBy(String text, String broken) {
        List<String> removed = file.tokenChanges().stream()
                .flatMap(atom -> atom.was().stream())
                .toList();
        return new FileChanges(file.path(), text, broken)
                .tokenChanges().stream()
                        .allMatch(correction -> correction.isSlip()
                                && (correction.is().isEmpty()
                                        ? correction.was().equals(List.of(","))
                                        : correction.is().size() == 1
                                                && correction.was().size() == 1)
                                // A word that resembles one that went is old code mistyped, and its old spelling is
                                // known.
                                && correction.is().stream()
                                        .noneMatch(
                                                typed -> removed.stream().anyMatch(old -> Spelling.isNear(typed, old)))
                                && additions()
                                        .anyMatch(added -> added.start() <= correction.start()
                                                && correction.end() <= added.end()));
    }

    private Stream<Atom> additions() {
        return file.tokenChanges().stream().filter(Atom::isInsertion);
    }

    /** Words typed twice are no new column. */
    private static boolean isStutter(Atom atom) {
        Code code = atom.broken();
        int size = atom.end() - atom.start();
        return atom.is().equals(code.keys(Math.max(0, atom.start() - size), atom.start()))
                || atom.is().equals(code.keys(atom.end(), Math.min(code.tokens().size(), atom.end() + size)));
    }
}
