package dev.pipewright.integrations.scripts;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** One name for each type of component, whichever converter or export spelled it. */
public final class ComponentTypes {
    private static final List<String> FAMILIES =
            List.of("lookup", "source", "target", "union", "sequence", "update_strategy");

    /** The first that a piece of code shows decides. */
    private static final List<Map.Entry<String, Pattern>> SIGNS = List.of(
            sign("target", "\\.write(To)?\\b|\\b(insert\\s+(into|overwrite)|merge\\s+into)\\b"),
            sign("lookup", ":lkp\\b|(?s)\\bjoin\\b.{0,40}(lkp|lookup)"),
            sign("joiner", "\\b(cross)?join\\b"),
            sign("union", "\\bunion(all|byname)?\\b"),
            sign("aggregator", "\\bgroup\\s*by\\b|\\.agg\\("),
            sign("sequence", "monotonically_increasing_id"),
            sign("sorter", "(?<!window)\\.(sort|orderby)\\([^\\n]*\\)\\s*$|\\border\\s+by\\b[^()]*$"),
            sign("source", "\\bspark\\s*\\.\\s*(read|table)\\b"),
            sign("filter", "\\.filter\\(|\\bwhere\\b"),
            sign("expression", "\\bselect(expr)?\\b|\\.withcolumn"));

    private ComponentTypes() {}

    /** {@code Source Qualifier} and {@code APPLICATION_SOURCE_QUALIFIER} are both {@code source}. */
    public static String named(String written) {
        String type = written.strip().toLowerCase(Locale.ROOT).replaceAll("[\\s-]+", "_");
        return FAMILIES.stream().filter(type::contains).findFirst().orElse(type);
    }

    /** For code without a marker; {@code setup} where it handles no rows. */
    static String shownBy(String code) {
        String bare = code.replaceAll("(?m)^\\s*(#|--|import\\s|from\\s+[\\w.]+\\s+import\\s).*$", "");
        return SIGNS.stream()
                .filter(sign -> sign.getValue().matcher(bare).find())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse("setup");
    }

    private static Map.Entry<String, Pattern> sign(String type, String pattern) {
        return Map.entry(type, Pattern.compile(pattern, Pattern.CASE_INSENSITIVE));
    }
}
