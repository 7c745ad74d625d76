package dev.pipewright.events.errors;

import com.google.re2j.Matcher;
import dev.pipewright.events.Category;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One known message, written as a template: literal text with {@code {placeholders}}. See docs/events.md. */
final class Rule {
    /** How far a match can be trusted, least first. */
    enum Strength {
        /** Only supplies names once the category is known. */
        DETAIL,
        /** General wording, for a message that nothing else fits. */
        FALLBACK,
        /** A word that suggests the category. */
        HINT,
        /** An error class or wrapper, which a more exact message overrules. */
        GENERAL,
        EXACT
    }

    record Match(
            Rule rule,
            LogLine line,
            int start,
            int end,
            @Nullable String column,
            @Nullable String relation) {}

    static final String COLUMN = "column";
    static final String RELATION = "relation";

    private static final String PART = "(?:\"[^\"]+\"|`[^`]+`|u?'[^']+'|\\[[^\\]]+\\]|[^\\s\"'`.,;:()\\[\\]{}!?<>=]+)";
    private static final String NAME = PART + "(?:(?:\\.\\.?|:)" + PART + ")*";
    private static final List<String> NAMED_PLACEHOLDERS = List.of(COLUMN, RELATION, "name", "*", "n");
    private static final String SPECIAL = "\\.+*?()|[]{}^$";

    private final Category category;
    private final Strength strength;
    private final String template;
    /** A matching text contains at least one literal from each of these lists. */
    private final List<List<String>> literals = new ArrayList<>();

    /** Which of {@link #COLUMN} and {@link #RELATION} a match can give. */
    private final List<String> reported;
    /** The literal text that the template starts with, in lower case. */
    private final String opening;

    private final LineSearch search = new LineSearch(this::regex);

    Rule(Category category, Strength strength, String template) {
        this.category = category;
        this.strength = strength;
        this.template = template;
        reported = Stream.of(COLUMN, RELATION)
                .filter(name -> template.contains("{" + name + "}") || template.contains("<" + name + ">"))
                .toList();
        List<String> pieces = pieces();
        opening = pieces.get(0).toLowerCase(Locale.ROOT);
        for (int i = 0; i < pieces.size(); i++) {
            String piece = pieces.get(i);
            if (i % 2 == 0) {
                require(List.of(piece.toLowerCase(Locale.ROOT)));
            } else if (!NAMED_PLACEHOLDERS.contains(piece)) {
                require(RequiredText.of(piece));
            }
        }
    }

    private void require(List<String> choices) {
        if (!choices.contains("")) {
            literals.add(choices);
        }
    }

    /** A matching text contains at least one of these. */
    List<String> rarestLiterals() {
        List<String> rarest = List.of("");
        for (List<String> choices : literals) {
            rarest = RequiredText.rarity(choices) > RequiredText.rarity(rarest) ? choices : rarest;
        }
        return rarest;
    }

    Category category() {
        return category;
    }

    Strength strength() {
        return strength;
    }

    boolean reports(String name) {
        return reported.contains(name);
    }

    /** The cheap test that spares most rules from ever being compiled. */
    private boolean mayMatch(String lowerCaseText) {
        for (List<String> choices : literals) {
            boolean found = false;
            for (String literal : choices) {
                found = found || lowerCaseText.contains(literal);
            }
            if (!found) {
                return false;
            }
        }
        return true;
    }

    Optional<Match> match(LogLine line) {
        if (!mayMatch(line.lowerCase())) {
            return Optional.empty();
        }
        String text = strength == Strength.HINT ? line.withoutNames() : line.text();
        // The pattern would take its time over every character before its opening. Lower case can change a length.
        boolean isAligned = strength != Strength.HINT && line.lowerCase().length() == text.length();
        return search.find(text, isAligned ? Math.max(0, line.lowerCase().indexOf(opening)) : 0)
                .map(found ->
                        new Match(this, line, found.start(), found.end(), name(found, COLUMN), name(found, RELATION)));
    }

    Matcher matcher(String text) {
        return search.linearMatcher(text);
    }

    private @Nullable String name(LineSearch.Found found, String group) {
        String written = reports(group) ? found.group().apply(group) : null;
        return written == null ? null : LogLine.bareName(written);
    }

    String regex() {
        StringBuilder regex = new StringBuilder("(?i)");
        regex.append(Character.isLetterOrDigit(template.charAt(0)) ? "\\b" : "");
        List<String> pieces = pieces();
        for (int i = 0; i < pieces.size(); i++) {
            regex.append(i % 2 == 0 ? quoted(pieces.get(i)) : placeholder(pieces.get(i)));
        }
        return regex.append(Character.isLetterOrDigit(template.charAt(template.length() - 1)) ? "\\b" : "")
                .toString();
    }

    private static String placeholder(String content) {
        return switch (content) {
            case COLUMN, RELATION -> "(?P<" + content + ">" + NAME + ")";
            case "name" -> NAME;
            case "*" -> ".*?";
            case "n" -> "\\d+";
            default -> "(?:" + content + ")";
        };
    }

    private static String quoted(String literal) {
        StringBuilder quoted = new StringBuilder();
        literal.chars()
                .forEach(c -> quoted.append(SPECIAL.indexOf(c) >= 0 ? "\\" : "").append((char) c));
        return quoted.toString();
    }

    /** Literals at even positions, the contents of placeholders between them. */
    private List<String> pieces() {
        List<String> pieces = new ArrayList<>();
        int from = 0;
        for (int open = template.indexOf('{'); open >= 0; open = template.indexOf('{', from)) {
            int close = template.indexOf('}', open);
            pieces.add(template.substring(from, open));
            pieces.add(template.substring(open + 1, close));
            from = close + 1;
        }
        pieces.add(template.substring(from));
        return pieces;
    }

    @Override
    public String toString() {
        return template;
    }
}
