package dev.pipewright.events.errors;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Works out what a text must contain for a pattern to match it. Whatever it does not understand requires nothing. */
final class RequiredText {
    private static final List<String> NOTHING = List.of("");

    private final String regex;
    private int at;

    private RequiredText(String regex) {
        this.regex = regex;
    }

    /** In lower case. A matching text holds at least one of them. */
    static List<String> of(String regex) {
        boolean hasLongEscape =
                Stream.of("\\x", "\\p", "\\P", "\\Q", "\\0", "[:", "[]", "[^]").anyMatch(regex::contains);
        return hasLongEscape ? NOTHING : new RequiredText(regex).alternatives();
    }

    /** The longer its shortest choice, the fewer texts hold one. */
    static int rarity(List<String> choices) {
        int shortest = Integer.MAX_VALUE;
        for (String choice : choices) {
            shortest = Math.min(shortest, choice.length());
        }
        return shortest;
    }

    private List<String> alternatives() {
        List<String> choices = new ArrayList<>(sequence());
        while (take("|")) {
            choices.addAll(sequence());
        }
        return choices;
    }

    private List<String> sequence() {
        List<String> best = NOTHING;
        StringBuilder run = new StringBuilder();
        while (at < regex.length() && "|)".indexOf(regex.charAt(at)) < 0) {
            char first = regex.charAt(at++);
            List<String> inside = first == '(' ? group() : NOTHING;
            if (first == '[') {
                skipClass();
            } else if (first == '\\') {
                at++;
            }
            boolean isOptional = take("?") || take("*");
            if (isOptional || "([\\.+^$".indexOf(first) >= 0) {
                run.setLength(0);
            } else {
                inside = List.of(run.append(first).toString().toLowerCase(Locale.ROOT));
            }
            if (!isOptional && rarity(inside) > rarity(best)) {
                best = inside;
            }
            if (isOptional) {
                take("?");
            }
        }
        return best;
    }

    private List<String> group() {
        boolean isPlain = take("?:") || !take("?");
        List<String> choices = alternatives();
        take(")");
        return isPlain ? choices : NOTHING;
    }

    private void skipClass() {
        while (!take("]")) {
            at += regex.charAt(at) == '\\' ? 2 : 1;
        }
    }

    private boolean take(String expected) {
        boolean isNext = regex.startsWith(expected, at);
        at += isNext ? expected.length() : 0;
        return isNext;
    }
}
