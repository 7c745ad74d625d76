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

    private Globs() {}

    /** The last glob that fits decides, and one that starts with {@code !} leaves the path out. */
    public static boolean cover(List<String> globs, String path) {
        boolean covered = false;
        for (String glob : globs) {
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
