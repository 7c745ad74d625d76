package dev.pipewright.integrations.forge;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.pipewright.integrations.files.Tree;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A CODEOWNERS file. The last rule that matches a path wins; on GitLab, the last in each section. */
public final class CodeOwners {
    private static final int LONGEST_PATH = 1_000;
    private static final Pattern SECTION = Pattern.compile("\\^?\\[([^\\]]+)\\](?:\\[\\d+\\])?(\\s.*)?");
    private static final Pattern OWNER = Pattern.compile("(?<![^\\s,])@(\\w[\\w./-]*)");
    private static final Pattern GLOB = Pattern.compile("\\*\\*/|\\*+|\\?|\\\\?(.)");

    /** Where a host looks for the file, and how it reads it. */
    public enum Dialect {
        GITHUB(".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"),
        GITLAB("CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS");

        @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
        private final List<String> places;

        Dialect(String... places) {
            this.places = List.of(places);
        }
    }

    /** RE2, since the JDK would backtrack without end on a path with many stars. */
    private record Rule(com.google.re2j.Pattern path, boolean excludes, List<String> owners) {}

    private final Dialect dialect;
    private final Map<String, List<Rule>> sections = new LinkedHashMap<>();

    private CodeOwners(Dialect dialect, String text) {
        this.dialect = dialect;
        String section = "";
        List<String> defaults = List.of();
        for (String raw :
                text.replace("\uFEFF", "").replaceAll("\\h", " ").lines().toList()) {
            String line = raw.replaceFirst("(^|\\s)#.*", "").strip();
            Matcher heading = SECTION.matcher(line);
            if (dialect == Dialect.GITLAB && heading.matches()) {
                section = heading.group(1).toLowerCase(Locale.ROOT);
                defaults = ownersIn(requireNonNullElse(heading.group(2), ""));
            } else if (!line.isEmpty() && line.split("(?<!\\\\)\\s", 2)[0].length() <= LONGEST_PATH) {
                String[] parts = line.split("(?<!\\\\)\\s+", 2);
                boolean excludes = dialect == Dialect.GITLAB && parts[0].startsWith("!");
                sections.computeIfAbsent(section, name -> new ArrayList<>())
                        .add(new Rule(
                                compile(parts[0].substring(excludes ? 1 : 0)),
                                excludes,
                                parts.length == 1 ? defaults : ownersIn(parts[1])));
            }
        }
    }

    /** Owns nothing if the repository has no such file. */
    public static CodeOwners in(Tree repository, Dialect dialect) {
        return new CodeOwners(
                dialect,
                dialect.places.stream()
                        .filter(repository::has)
                        .findFirst()
                        .map(repository::text)
                        .orElse(""));
    }

    /** Accounts and teams, without the at sign. An owner given as a mail address is left to the host. */
    public List<String> of(Set<String> paths) {
        return paths.stream()
                .sorted()
                .flatMap(path -> sections.values().stream().flatMap(rules -> ownersBy(rules, path).stream()))
                .distinct()
                .toList();
    }

    private static List<String> ownersBy(List<Rule> rules, String path) {
        List<Rule> matching = rules.stream()
                .filter(rule -> rule.path().matcher(path).matches())
                .toList();
        return matching.isEmpty() || matching.stream().anyMatch(Rule::excludes)
                ? List.of()
                : matching.get(matching.size() - 1).owners();
    }

    private static List<String> ownersIn(String text) {
        return OWNER.matcher(text).results().map(owner -> owner.group(1)).toList();
    }

    private com.google.re2j.Pattern compile(String glob) {
        String bare = glob.replaceAll("^/|/$", "");
        boolean anchored = glob.startsWith("/") || (dialect == Dialect.GITHUB && bare.contains("/"));
        String regex = GLOB.matcher(bare)
                .results()
                .map(part -> switch (part.group()) {
                    case "**/" -> "(?:.*/)?";
                    case "*" -> "[^/]*";
                    case "?" -> "[^/]";
                    default -> part.group(1) == null ? ".*" : com.google.re2j.Pattern.quote(part.group(1));
                })
                .collect(joining());
        String below = glob.endsWith("/*") ? "" : glob.endsWith("/") ? "/.*" : "(?:/.*)?";
        return com.google.re2j.Pattern.compile(bare.isEmpty() ? ".*" : (anchored ? "" : "(?:.*/)?") + regex + below);
    }
}
