package dev.pipewright.agents.undo;

import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** The changes to logic between the last healthy commit and the broken code, each of which can be undone alone. */
public final class Changes {
    /** One change to a file: its atoms, or none when the file was deleted. */
    record Change(String path, List<Atom> atoms) {
        boolean isSlip() {
            return !atoms.isEmpty() && atoms.stream().allMatch(Atom::isSlip);
        }

        String describe() {
            if (atoms.isEmpty()) {
                return "The commit deleted " + path + ".";
            }
            return "%s, line %d: %s."
                    .formatted(
                            path,
                            atoms.get(0).line(),
                            atoms.stream().limit(3).map(Change::describe).collect(joining("; ")));
        }

        private static String describe(Atom atom) {
            String was =
                    "\"" + Words.shorten(Words.oneLine(atom.good().slice(atom.oldStart(), atom.oldEnd())), 80) + "\"";
            String is = "\"" + Words.shorten(Words.oneLine(atom.broken().slice(atom.start(), atom.end())), 80) + "\"";
            return atom.isInsertion()
                    ? is + " was added"
                    : atom.is().isEmpty() ? was + " was removed" : was + " became " + is;
        }
    }

    private final Tree good;
    private final Tree broken;
    private final Map<String, FileChanges> files = new TreeMap<>();
    private final List<String> deleted = new ArrayList<>();

    /** {@code logic} lists the models and macros that differ. */
    public Changes(Tree good, Tree broken, List<String> logic) {
        this.good = good;
        this.broken = broken;
        for (String path : logic.stream().filter(good::has).toList()) {
            Optional<String> now = broken.has(path)
                    ? Optional.of(path)
                    : logic.stream()
                            .filter(other -> !good.has(other) && fileName(other).equals(fileName(path)))
                            .findFirst();
            now.ifPresentOrElse(
                    place -> files.put(place, new FileChanges(path, good.text(path), broken.text(place))),
                    () -> deleted.add(path));
        }
    }

    /** Whether the code is the broken code with some of these changes undone, and nothing else. */
    public boolean isPartialUndo(Tree code) {
        return broken.changedPaths(code).stream().allMatch(path -> {
            FileChanges file = files.get(path);
            return code.has(path)
                    && (file != null
                            ? file.isPartialUndo(code.text(path))
                            : deleted.contains(path) && code.text(path).equals(good.text(path)));
        });
    }

    /** Whether the code is the broken code with slips corrected in what was added, and nothing else. */
    public boolean correctsNewCode(Tree code) {
        return broken.changedPaths(code).stream().allMatch(path -> {
            FileChanges file = files.get(path);
            return file != null
                    && code.has(path)
                    && new NewCode(file).isCorrectedBy(code.text(path), broken.text(path));
        });
    }

    /** The broken code with one comma put beside something that was added to this file, in each possible way. */
    public Stream<Tree> withAComma(String path) {
        return Stream.ofNullable(files.get(path))
                .flatMap(file -> new NewCode(file).withAComma())
                .map(text -> broken.withText(path, text));
    }

    List<Change> slips() {
        List<Change> slips = new ArrayList<>();
        files.forEach((path, file) -> file.tokenChanges().stream()
                .filter(Atom::isSlip)
                .forEach(atom -> slips.add(new Change(path, List.of(atom)))));
        return slips;
    }

    /** {@code view} says what becomes of pieces that moved. */
    List<Change> pieces(Function<Moves, List<List<Atom>>> view) {
        List<Change> pieces = new ArrayList<>();
        files.forEach(
                (path, file) -> view.apply(new Moves(file)).forEach(atoms -> pieces.add(new Change(path, atoms))));
        deleted.forEach(path -> pieces.add(new Change(path, List.of())));
        return pieces;
    }

    Tree undo(List<Change> changes) {
        Tree code = broken;
        for (String path : changes.stream().map(Change::path).distinct().toList()) {
            FileChanges file = files.get(path);
            List<Atom> atoms = changes.stream()
                    .filter(change -> change.path().equals(path))
                    .flatMap(change -> change.atoms().stream())
                    .toList();
            code = file == null ? code.with(path, good.bytes(path)) : code.withText(path, file.undo(atoms));
        }
        return code;
    }

    private static String fileName(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
