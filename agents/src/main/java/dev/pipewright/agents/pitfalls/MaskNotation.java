package dev.pipewright.agents.pitfalls;

import dev.pipewright.agents.pitfalls.DateMask.Part;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A way to write date masks. */
public enum MaskNotation {
    /** Of Oracle, PowerCenter and PostgreSQL. */
    LEGACY,
    /** Of Spark. */
    JAVA,
    /** Of DuckDB. */
    STRFTIME;

    private record Spelling(String text, MaskField field, boolean anyCase) {}

    public static MaskNotation of(Script.Engine engine) {
        return switch (engine) {
            case SPARK -> JAVA;
            case DUCKDB -> STRFTIME;
            case POSTGRES, OTHER -> LEGACY;
        };
    }

    /** Empty unless all of it is in this notation. */
    public Optional<DateMask> read(String written) {
        Optional<DateMask> own = read(
                written,
                spellings().toList(),
                next -> isSeparator(next) || (this == STRFTIME && Character.isLetterOrDigit(next)));
        // To strftime, letters that were never translated are plain text.
        boolean halfDone = this == STRFTIME
                && readAny(written)
                        .filter(any -> !own.equals(Optional.of(any)) && !any.has(MaskField.QUARTER))
                        .isPresent();
        return halfDone ? Optional.empty() : own;
    }

    /** In whichever notation, or mixture of them, it can be read. */
    public static Optional<DateMask> readAny(String written) {
        Stream<Spelling> stray = Stream.of(MaskField.values())
                .flatMap(field -> spellings(field.stray, field, !field.stray.startsWith("%")));
        List<Spelling> all = Stream.of(
                        STRFTIME.spellings(),
                        LEGACY.spellings(),
                        JAVA.spellings()
                                .filter(each ->
                                        each.text().length() > 2 || each.text().equals("a")),
                        stray)
                .flatMap(each -> each)
                .toList();
        return JAVA.read(written).or(() -> read(written, all, next -> isSeparator(next) || next == 'T'));
    }

    /** Empty if the notation lacks one of its fields. */
    public Optional<String> write(DateMask mask) {
        StringBuilder written = new StringBuilder();
        for (Part part : mask.parts()) {
            String text = part.field() == MaskField.TEXT
                    ? quoted(part.text())
                    : spelled(part.field()).split(" ", 2)[0];
            if (text.isEmpty()) {
                return Optional.empty();
            }
            written.append(text);
        }
        return Optional.of(written.toString());
    }

    private String quoted(String text) {
        return switch (this) {
            case LEGACY -> text.replaceAll("\\p{L}+", "\"$0\"");
            case JAVA -> text.replaceAll("\\p{L}+", "'$0'");
            case STRFTIME -> text.replace("%", "%%");
        };
    }

    private String spelled(MaskField field) {
        return switch (this) {
            case LEGACY -> field.legacy;
            case JAVA -> field.java;
            case STRFTIME -> field.strftime;
        };
    }

    private Stream<Spelling> spellings() {
        return Stream.of(MaskField.values()).flatMap(field -> spellings(spelled(field), field, this == LEGACY));
    }

    private static Stream<Spelling> spellings(String spaced, MaskField field, boolean anyCase) {
        return Stream.of(spaced.split(" "))
                .filter(text -> !text.isEmpty())
                .map(text -> new Spelling(text, field, anyCase && !text.startsWith("%")));
    }

    private static Optional<DateMask> read(String written, List<Spelling> spellings, Predicate<Character> plain) {
        List<Part> parts = new ArrayList<>();
        int at = 0;
        while (at < written.length()) {
            int start = at;
            char next = written.charAt(at);
            int closing = next == '"' || next == '\'' ? written.indexOf(next, at + 1) : -1;
            Optional<Spelling> longest = spellings.stream()
                    .filter(each -> written.regionMatches(
                            each.anyCase(), start, each.text(), 0, each.text().length()))
                    .max(Comparator.comparingInt(each -> each.text().length()));
            if (longest.isPresent()) {
                parts.add(new Part(longest.get().field(), ""));
                at += longest.get().text().length();
            } else if (closing > at + 1) {
                written.substring(at + 1, closing)
                        .chars()
                        .forEach(letter -> parts.add(new Part(MaskField.TEXT, Character.toString(letter))));
                at = closing + 1;
            } else if (plain.test(next)) {
                parts.add(new Part(MaskField.TEXT, String.valueOf(next)));
                at++;
            } else {
                return Optional.empty();
            }
        }
        return Optional.of(new DateMask(joined(parts)))
                .filter(mask -> mask.parts().stream().anyMatch(part -> part.field() != MaskField.TEXT));
    }

    /** Of digits, only those of a fixed day or time, as in {@code yyyy-MM-01 00:00}: a 24 belongs to HH24. */
    private static boolean isSeparator(char next) {
        return " -/.,:_01".indexOf(next) >= 0;
    }

    private static List<Part> joined(List<Part> parts) {
        List<Part> joined = new ArrayList<>();
        for (Part part : parts) {
            int last = joined.size() - 1;
            if (part.field() == MaskField.TEXT && last >= 0 && joined.get(last).field() == MaskField.TEXT) {
                joined.set(last, new Part(MaskField.TEXT, joined.get(last).text() + part.text()));
            } else {
                joined.add(part);
            }
        }
        return joined;
    }
}
