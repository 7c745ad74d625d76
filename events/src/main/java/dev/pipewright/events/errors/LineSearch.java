package dev.pipewright.events.errors;

import com.google.re2j.Matcher;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a pattern in a line in linear time. The JDK's matcher is several times quicker than RE2/J unless it backtracks,
 * so it gets a bounded number of steps first, on the short ASCII lines where the two agree.
 */
final class LineSearch {
    private static final int SHORT_LINE = 400;
    private static final int STEPS_PER_CHARACTER = 40;

    /** {@code group} takes the name of a group that the pattern has. */
    record Found(int start, int end, Function<String, @Nullable String> group) {}

    private final Supplier<String> regex;
    private final LazyPattern linear;
    private volatile @Nullable Pattern quick;

    /** In RE2's syntax. */
    LineSearch(Supplier<String> regex) {
        this.regex = regex;
        this.linear = new LazyPattern(regex);
    }

    Optional<Found> find(String line, int from) {
        if (!isShortAndPlain(line)) {
            return findLinearly(line, from);
        }
        try {
            java.util.regex.Matcher matcher = quick().matcher(new Metered(line));
            return matcher.find(from)
                    ? Optional.of(new Found(matcher.start(), matcher.end(), matcher::group))
                    : Optional.empty();
        } catch (OutOfSteps e) {
            return findLinearly(line, from);
        }
    }

    Matcher linearMatcher(String line) {
        return linear.get().matcher(line);
    }

    private Optional<Found> findLinearly(String line, int from) {
        Matcher matcher = linearMatcher(line);
        return matcher.find(from)
                ? Optional.of(new Found(matcher.start(), matcher.end(), matcher::group))
                : Optional.empty();
    }

    private Pattern quick() {
        Pattern pattern = quick;
        if (pattern == null) {
            pattern = Pattern.compile(regex.get().replace("(?P<", "(?<"));
            quick = pattern;
        }
        return pattern;
    }

    private static boolean isShortAndPlain(String line) {
        boolean isPlain = line.length() <= SHORT_LINE;
        for (int at = 0; isPlain && at < line.length(); at++) {
            isPlain = line.charAt(at) >= ' ' && line.charAt(at) <= '~';
        }
        return isPlain;
    }

    private static final class OutOfSteps extends RuntimeException {
        private static final long serialVersionUID = 1L;

        OutOfSteps() {
            super(null, null, false, false);
        }
    }

    /** A line that can be read only so often. */
    private static final class Metered implements CharSequence {
        private final String line;
        private int stepsLeft;

        Metered(String line) {
            this.line = line;
            this.stepsLeft = STEPS_PER_CHARACTER * line.length();
        }

        @Override
        public char charAt(int index) {
            if (--stepsLeft < 0) {
                throw new OutOfSteps();
            }
            return line.charAt(index);
        }

        @Override
        public int length() {
            return line.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return line.subSequence(start, end);
        }

        @Override
        public String toString() {
            return line;
        }
    }
}
