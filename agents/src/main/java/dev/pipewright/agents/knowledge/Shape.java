package dev.pipewright.agents.knowledge;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.sql.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One side of a rewrite pattern: tokens, some of which are holes. */
final class Shape {
    private static final Pattern HOLE = Pattern.compile("\\$\\{\\s*([A-Za-z]\\w*)\\s*}");
    private static final String MARK = "__hole_";
    private static final Pattern MARKED = Pattern.compile(MARK + "((?:(?!" + MARK + ")\\w)+)__");
    private static final int MAX_TOKENS = 200;

    /** For one search of one file. A pattern that needs more finds nothing there. */
    private static final int MAX_STEPS = 500_000;

    private final Lexed code;

    /**
     * Where a shape occurs.
     *
     * @param bounds the token at which each of the shape's own starts, and the one after the last
     */
    record Occurrence(List<Integer> bounds) {
        int start(int element) {
            return bounds.get(element);
        }
    }

    Shape(String text) {
        this.code = Lexed.of(HOLE.matcher(text).replaceAll(MARK + "$1__"));
        if (code.size() > MAX_TOKENS) {
            throw new BadInputException("a pattern may have at most " + MAX_TOKENS + " tokens");
        }
        for (int at = 0; at < size(); at++) {
            if (key(at).contains(MARK) && !MARKED.matcher(key(at)).matches()) {
                throw new BadInputException("a hole must stand alone, outside strings and names");
            }
            if (code.is(at, "$") && code.is(at + 1, "{")) {
                throw new BadInputException("a hole is written ${name}");
            }
        }
    }

    Lexed code() {
        return code;
    }

    int size() {
        return code.size();
    }

    String key(int at) {
        return code.keys().get(at);
    }

    boolean isHole(int at) {
        return key(at).startsWith(MARK);
    }

    String holeName(int at) {
        return MARKED.matcher(key(at)).replaceFirst("\\${$1}");
    }

    /** The places of the tokens that are not holes. */
    IntStream fixed() {
        return IntStream.range(0, size()).filter(at -> !isHole(at));
    }

    /** Whether an operator next to this token could take a part of what stands in it. */
    boolean touchesOperator(int at) {
        return IntStream.of(at - 1, at + 1)
                .anyMatch(next -> next >= 0
                        && next < size()
                        && (key(next).matches("and|or|not|is|in|like|between")
                                || (code.token(next).kind() == Token.Kind.SYMBOL
                                        && !key(next).matches(".*[(){}\\],;].*"))));
    }

    /** At most one for each token of the file, in order. They may overlap. */
    List<Occurrence> in(Lexed file) {
        if (size() == 0) {
            return List.of();
        }
        Search search = new Search(file);
        List<Occurrence> found = new ArrayList<>();
        for (int start = 0; start < file.size(); start++) {
            if (search.fits(0, start)) {
                found.add(new Occurrence(IntStream.of(search.bounds).boxed().toList()));
            }
        }
        return search.steps > MAX_STEPS ? List.of() : found;
    }

    private final class Search {
        private final Lexed file;
        private final int[] bounds = new int[size() + 1];
        private int steps;

        Search(Lexed file) {
            this.file = file;
        }

        boolean fits(int element, int at) {
            bounds[element] = at;
            if (element == size()) {
                return true;
            }
            if (element > 0 && ++steps > MAX_STEPS) {
                return false;
            }
            if (!isHole(element)) {
                return file.is(at, key(element)) && fits(element + 1, at + 1);
            }
            // Nothing bounds a hole at either end, so it takes one operand, as a reader would.
            if (element == 0 || element == size() - 1) {
                int end = file.operandEnd(at);
                return end > 0 && fills(element, at, end);
            }
            for (int end = file.step(at); end > 0 && ++steps <= MAX_STEPS; end = file.step(end)) {
                if (fills(element, at, end)) {
                    return true;
                }
            }
            return false;
        }

        private boolean fills(int element, int from, int to) {
            int first = code.keys().indexOf(key(element));
            boolean agrees = first == element
                    || (to - from == bounds[first + 1] - bounds[first]
                            && file.keys()
                                    .subList(from, to)
                                    .equals(file.keys().subList(bounds[first], bounds[first + 1])));
            return agrees && fits(element + 1, to);
        }
    }
}
