package dev.pipewright.integrations.text;

import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** Small pieces of the sentences that people read. */
public final class Words {
    private static final int LISTED = 12;

    private Words() {}

    /** "1 row", "1,200 rows". */
    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** "a, b and c"; a long list ends in "and 7 more". */
    public static String list(Collection<String> items) {
        List<String> all = List.copyOf(items);
        if (all.size() > LISTED) {
            return String.join(", ", all.subList(0, LISTED)) + " and " + (all.size() - LISTED) + " more";
        }
        if (all.size() < 2) {
            return String.join("", all);
        }
        return String.join(", ", all.subList(0, all.size() - 1)) + " and " + all.get(all.size() - 1);
    }

    public static String shorten(String text, int length) {
        if (text.codePointCount(0, text.length()) <= length) {
            return text;
        }
        return text.substring(0, text.offsetByCodePoints(0, length - 1)) + "…";
    }

    /** One line that ends in a full stop, unless it asks or exclaims. */
    public static String sentence(String text) {
        String line = oneLine(text);
        return line.endsWith("?") || line.endsWith("!") ? line : line.replaceFirst("[.]*$", ".");
    }

    /** One line with no control characters, for titles, terminals and commit subjects. */
    public static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}\\s]+", " ").strip();
    }
}
