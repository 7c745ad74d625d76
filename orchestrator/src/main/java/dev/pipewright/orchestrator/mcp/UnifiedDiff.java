package dev.pipewright.orchestrator.mcp;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.eclipse.jgit.util.QuotedString;
import org.jspecify.annotations.Nullable;

/**
 * One file's part of a unified diff. Assistants miscount lines, which strict readers refuse, so the counts are ignored
 * and a hunk is found by its text. That must match exactly, and leave no doubt about the place.
 *
 * @param from null for a new file
 * @param to null for a deleted file
 */
record UnifiedDiff(@Nullable String from, @Nullable String to, List<Hunk> hunks) {
    private static final Pattern HUNK = Pattern.compile("@@ -(\\d{1,9}).*");
    private static final Pattern BETWEEN_FILES = Pattern.compile("(?s)diff .*|Index: .*|```.*");

    /** {@code line} counts from 1, and is -1 when the header gives none. Each of {@code lines} begins with its sign. */
    record Hunk(int line, List<String> lines) {
        List<String> before() {
            return lines.stream()
                    .filter(text -> text.startsWith(" ") || text.startsWith("-"))
                    .map(text -> text.substring(1))
                    .toList();
        }
    }

    static List<UnifiedDiff> parse(String diff) {
        List<String> lines = List.of(diff.replace("\uFEFF", "").split("\r*\n"));
        List<UnifiedDiff> files = new ArrayList<>();
        List<String> body = null;
        boolean announced = false;
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index);
            if (beginsAFile(lines, index)) {
                files.add(new UnifiedDiff(path(line), path(lines.get(++index)), new ArrayList<>()));
                announced = false;
            } else if (line.startsWith("@@") && !files.isEmpty()) {
                Matcher header = HUNK.matcher(line);
                body = new ArrayList<>();
                files.get(files.size() - 1)
                        .hunks()
                        .add(new Hunk(header.matches() ? Integer.parseInt(header.group(1)) : -1, body));
            } else if (line.startsWith("diff --git ")) {
                if (announced) {
                    break;
                }
                announced = true;
                body = null;
            } else if (BETWEEN_FILES.matcher(line).matches()) {
                body = null;
            } else if (body != null && !line.isEmpty()) {
                if (" +-\\".indexOf(line.charAt(0)) < 0) {
                    throw new BadInputException("Line " + (index + 1) + " of the diff must begin with a space, + or -");
                }
                // Editors strip the space from an empty line of context; empty lines after a hunk are no part of it.
                for (int blank = index - 1; lines.get(blank).isEmpty(); blank--) {
                    body.add(" ");
                }
                body.add(line);
            }
        }
        if (files.isEmpty() || announced) {
            throw new BadInputException(
                    "Each file in the diff needs '--- a/path', '+++ b/path' and a hunk that begins with '@@'; give a mere rename or an empty file under 'files'");
        }
        return files;
    }

    /** A removed SQL comment also begins with three hyphens. */
    private static boolean beginsAFile(List<String> lines, int index) {
        return index + 2 < lines.size()
                && lines.get(index).startsWith("--- ")
                && lines.get(index + 1).startsWith("+++ ")
                && lines.get(index + 2).startsWith("@@");
    }

    private static @Nullable String path(String header) {
        String path = header.substring(4).replaceFirst("\t.*", "").strip();
        if (path.startsWith("\"")) {
            path = QuotedString.GIT_PATH.dequote(path);
        }
        return path.equals("/dev/null") ? null : path.replaceFirst(header.startsWith("-") ? "^a/" : "^b/", "");
    }

    /** Lines that stay keep their own line ends; new ones get {@code lineEnd}. */
    String applyTo(String text, String lineEnd) {
        List<String> old = text.isEmpty() ? List.of() : List.of(text.split("(?<=\n)"));
        List<String> bare = old.stream().map(UnifiedDiff::withoutEnd).toList();
        List<String> result = new ArrayList<>();
        int next = 0;
        for (int number = 0; number < hunks.size(); number++) {
            int start = place(number, bare, next);
            result.addAll(old.subList(next, start));
            next = start;
            char previous = ' ';
            for (String line : hunks.get(number).lines()) {
                switch (line.charAt(0)) {
                    case ' ' -> result.add(old.get(next++));
                    case '-' -> next++;
                    case '+' -> result.add(line.substring(1) + lineEnd);
                    default -> {
                        if (previous == '+') {
                            result.add(withoutEnd(result.remove(result.size() - 1)));
                        }
                    }
                }
                previous = line.charAt(0);
            }
        }
        result.addAll(old.subList(next, old.size()));
        return IntStream.range(0, result.size())
                .mapToObj(index -> result.get(index)
                        + (index + 1 == result.size() || result.get(index).endsWith("\n") ? "" : lineEnd))
                .collect(joining());
    }

    private int place(int number, List<String> lines, int earliest) {
        Hunk hunk = hunks.get(number);
        List<String> before = hunk.before();
        List<Integer> places = IntStream.rangeClosed(earliest, lines.size() - before.size())
                .filter(start -> lines.subList(start, start + before.size()).equals(before))
                .boxed()
                .toList();
        int stated = before.isEmpty() ? hunk.line() : hunk.line() - 1;
        if (places.contains(stated)) {
            return stated;
        }
        if (places.size() != 1) {
            throw new BadInputException("Hunk %d of %s %s"
                    .formatted(
                            number + 1,
                            requireNonNullElse(from, to),
                            places.isEmpty()
                                    ? "does not match the default branch; read_file shows what is there"
                                    : "fits in " + places.size() + " places; give more lines of context"));
        }
        return places.get(0);
    }

    private static String withoutEnd(String line) {
        return line.replaceFirst("\r*\n\\z", "");
    }
}
