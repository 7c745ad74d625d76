package dev.pipewright.integrations.files;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jgit.ignore.FastIgnoreRule;

/** Patterns for paths, as in {@code .gitignore} and with <code>{a,b}</code>. */
public final class Globs {
    private static final Pattern CHOICE = Pattern.compile("\\{([^{}]*)}");
    private static final int MAX_EXPANSIONS = 256;

    private static final int MAX_LENGTH = 1_000;
    /** JGit backtracks, in time that grows with the length of a name to the power of these. */
    private static final int MAX_STARS = 4;

    private Globs() {}

    /** Whether matching is sure to end soon. Another glob covers nothing. */
    public static boolean isUsable(String glob) {
        return glob.length() <= MAX_LENGTH
                && expand(glob).stream()
                        .allMatch(plain -> count(plain, "**") <= MAX_STARS
                                && Stream.of(plain.split("/", -1)).allMatch(name -> count(name, "*") <= MAX_STARS));
    }

    private static int count(String text, String part) {
        return (text.length() - text.replace(part, "").length()) / part.length();
    }

    /** The last glob that fits decides, and one that starts with {@code !} leaves the path out. */
    public static boolean cover(List<String> globs, String path) {
        boolean covered = false;
        for (String glob : globs.stream().filter(Globs::isUsable).toList()) {
            for (String plain : expand(glob.replace('\\', '/').replaceFirst("^(!?)\\./", "$1/"))) {
                FastIgnoreRule rule = new FastIgnoreRule(plain);
                if (rule.isMatch(path, false)) {
                    covered = rule.getResult();
                }
            }
        }
        return covered;
    }

    private static List<String> expand(String glob) {
        Matcher choice = CHOICE.matcher(glob);
        if (!choice.find()) {
            return List.of(glob);
        }
        List<String> rests = expand(glob.substring(choice.end()));
        return Stream.of(choice.group(1).split(",", -1))
                .flatMap(option ->
                        rests.stream().map(rest -> glob.substring(0, choice.start()) + option.strip() + rest))
                .limit(MAX_EXPANSIONS)
                .toList();
    }
}
