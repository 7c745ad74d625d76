package dev.pipewright.agents.feedback;

import dev.pipewright.agents.feedback.Alignment.Slice;
import dev.pipewright.agents.knowledge.Blocks;
import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.knowledge.Lexed;
import dev.pipewright.agents.knowledge.RewritePattern;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.sql.Token;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Turns one stretch of a change into a pattern or a conversion, with holes for what the change only carries along. */
record Abstraction(Slice before, Slice after) {
    private static final Set<String> COMMONPLACE =
            Set.of(",", ".", "(", ")", "=", "*", "select", "from", "where", "and", "or", "as", "on", "by", "with");
    private static final int MAX_TOKENS = 80;

    /** Whether nearly every model has this token, so that it says nothing about where a pattern belongs. */
    static boolean isCommonplace(String key) {
        return COMMONPLACE.contains(key);
    }

    Optional<RewritePattern> withHoles() {
        List<List<String>> holes = new ArrayList<>();
        Lexed old = before.file();
        for (int at = before.from(); at < before.to(); at++) {
            int start = at;
            // The first and last hole of a pattern can hold only an operand, so only an argument is taken whole.
            int argument = at > before.from() && old.step(at - 1) != at && old.expressionEnd(at) < before.to()
                    ? old.expressionEnd(at)
                    : -1;
            int end = IntStream.of(argument, old.operandEnd(at))
                    .filter(candidate -> candidate > start && candidate <= before.to() && !old.isKeyword(start))
                    .filter(candidate -> isCarried(old.keys().subList(start, candidate)))
                    .findFirst()
                    .orElse(-1);
            if (end > 0) {
                holes.add(old.keys().subList(at, end));
                at = end - 1;
            }
        }
        return pattern(holes.stream().distinct().limit(26).toList());
    }

    /** For a change that is about one name. */
    Optional<RewritePattern> asWritten() {
        return pattern(List.of());
    }

    private boolean isCarried(List<String> keys) {
        return IntStream.range(after.from(), after.to()).anyMatch(at -> standsAt(after, at, keys));
    }

    private static boolean standsAt(Slice slice, int at, List<String> keys) {
        Lexed file = slice.file();
        int end = at + keys.size();
        return end <= slice.to()
                && file.keys().subList(at, end).equals(keys)
                && !file.is(at - 1, ".")
                && !file.isCall(at - 1)
                && !file.isCall(end - 1)
                && !file.is(end, ".");
    }

    private Optional<RewritePattern> pattern(List<List<String>> holes) {
        if (before.keys().size() > MAX_TOKENS || after.keys().size() > MAX_TOKENS) {
            return Optional.empty();
        }
        IntFunction<String> name = hole -> "${" + (char) ('a' + hole) + "}";
        String match = write(before, holes, name);
        if (Lexed.of(write(before, holes, hole -> " , ")).keys().stream().allMatch(Abstraction::isCommonplace)) {
            return Optional.empty();
        }
        try {
            return Optional.of(RewritePattern.of(match, write(after, holes, name)));
        } catch (BadInputException wouldNotWork) {
            return Optional.empty();
        }
    }

    /** The expression in which the change wraps one of these columns, if it does just that. */
    Optional<String> conversion(Set<String> columns) {
        Lexed old = before.file();
        Lexed now = after.file();
        Slice column = withoutCast(before);
        int last = column.to() - 1;
        if (column.keys().isEmpty()
                || old.operandEnd(column.from()) < column.to()
                || !columns.contains(nameAt(old, last))
                || after.keys().size() < 2) {
            return Optional.empty();
        }
        boolean isAliased = nameAt(now, after.to() - 1).equals(nameAt(old, last))
                && (now.is(after.to() - 2, "as") || now.is(after.to() - 2, ")") || now.is(after.to() - 2, "end"));
        Slice expression =
                new Slice(now, after.from(), after.to() - (!isAliased ? 0 : now.is(after.to() - 2, "as") ? 2 : 1));
        List<List<String>> names = namesIn(expression);
        // A column that was renamed as well is the one name in the expression.
        Optional<List<String>> value = names.contains(column.keys())
                ? Optional.of(column.keys())
                : names.size() == 1 ? Optional.of(names.get(0)) : Optional.empty();
        return value.map(keys -> write(expression, List.of(keys), hole -> IssueEntry.VALUE))
                .filter(text -> !text.equals(IssueEntry.VALUE) && Blocks.isConversion(text));
    }

    /** A conversion often takes the place of the cast that a column was read with. */
    private static Slice withoutCast(Slice slice) {
        Lexed file = slice.file();
        int from = slice.from();
        if (file.is(from, "cast") && file.is(from + 1, "(") && file.partner(from + 1) == slice.to() - 1) {
            return new Slice(file, from + 2, file.expressionEnd(from + 2));
        }
        int cast = slice.keys().indexOf("::");
        return cast > 0 && file.operandEnd(from) == slice.to() ? new Slice(file, from, from + cast) : slice;
    }

    private static List<List<String>> namesIn(Slice slice) {
        Lexed file = slice.file();
        return IntStream.range(slice.from(), slice.to())
                .filter(at -> file.token(at).isName()
                        && file.operandEnd(at) > 0
                        && !file.isCall(at)
                        && !file.is(at, "case")
                        && !file.is(at - 1, "as")
                        && !file.is(at - 2, "as"))
                .mapToObj(at -> file.keys().subList(at, file.is(at + 1, ".") ? Math.min(at + 3, slice.to()) : at + 1))
                .distinct()
                .toList();
    }

    private static String nameAt(Lexed file, int at) {
        return file.token(at).isName() ? file.token(at).value().toLowerCase(Locale.ROOT) : "";
    }

    /** On one line and without comments, the longest hole first wherever several fit. */
    private static String write(Slice slice, List<List<String>> holes, IntFunction<String> name) {
        StringBuilder text = new StringBuilder();
        for (int at = slice.from(); at < slice.to(); ) {
            int start = at;
            Optional<List<String>> hole = holes.stream()
                    .filter(keys -> standsAt(slice, start, keys))
                    .max(Comparator.comparingInt(List::size));
            Token token = slice.file().token(at);
            boolean isTight = at == slice.from()
                    || slice.file().gapBefore(at).isEmpty()
                    || slice.file().is(at - 1, "(")
                    || token.is(")");
            text.append(isTight ? "" : " ")
                    .append(hole.map(keys -> name.apply(holes.indexOf(keys))).orElse(token.text()));
            at += hole.map(List::size).orElse(1);
        }
        return text.toString();
    }
}
