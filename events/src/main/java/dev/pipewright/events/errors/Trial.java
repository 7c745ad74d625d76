package dev.pipewright.events.errors;

import dev.pipewright.events.errors.Rule.Match;
import dev.pipewright.events.errors.Rule.Strength;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A rule and a line that holds some of its literal text. Matching is what takes time, so it waits until the result is needed. */
final class Trial {
    static final int MOST_TRUST = 7;

    private final int position;
    private final Rule rule;
    private final LogLine line;
    private boolean isTried;
    private @Nullable Match match;

    private Trial(int position, LogLine line) {
        this.position = position;
        this.rule = Rules.ALL.get(position);
        this.line = line;
    }

    /** In the order of the rules, and then of the lines. */
    static List<Trial> on(List<LogLine> lines) {
        List<Trial> trials = new ArrayList<>();
        for (LogLine line : lines) {
            for (int position : Rules.INDEX.candidates(line.lowerCase())) {
                trials.add(new Trial(position, line));
            }
        }
        trials.sort(Comparator.comparingInt(trial -> trial.position));
        return trials;
    }

    Rule rule() {
        return rule;
    }

    LogLine line() {
        return line;
    }

    Optional<Match> match() {
        if (!isTried) {
            match = rule.match(line).orElse(null);
            isTried = true;
        }
        return Optional.ofNullable(match);
    }

    boolean isExact() {
        return rule.strength() == Strength.EXACT;
    }

    /** Zero where a match could not decide the category. */
    int trust() {
        int strength = switch (rule.strength()) {
            case DETAIL -> 0;
            case FALLBACK -> 2;
            case HINT -> 3;
            case GENERAL -> 5;
            case EXACT -> MOST_TRUST;
        };
        return switch (line.role()) {
            case MESSAGE -> strength;
            case ROUTINE -> Math.max(0, strength - 3);
            case ECHO -> isExact() ? 1 : 0;
        };
    }
}
