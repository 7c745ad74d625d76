package dev.pipewright.integrations.dbt;

import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The files that DuckDB SQL names, and what their globs match. */
final class FilePaths {
    private static final String ENDING =
            "\\.(?:[ctp]sv|txt|dat|parquet|pq|(?:nd)?json|jsonl|xlsx|avro|arrow|duckdb|db)(?:\\.gz|\\.zst)?";
    private static final Pattern LITERAL =
            Pattern.compile("(?i)(?:^|\\b(?:read_\\w+|\\w+_scan)\\s*\\(\\s*)'((?:[^'\\n]|'')++)'(?=$|\\s*[,)])"
                    + "|(?<!')'([^'\\n,()]++(?<=" + ENDING + "))'|\"([^\"'\\n,()]++(?<=" + ENDING + "))\"");

    private FilePaths() {}

    static List<String> in(String sql) {
        return LITERAL.matcher(sql).results().map(FilePaths::path).distinct().toList();
    }

    static String replace(String sql, UnaryOperator<String> replacement) {
        return LITERAL.matcher(sql).replaceAll(literal -> {
            int group = group(literal);
            String quote = group == 3 ? "\"" : "'";
            String path = replacement.apply(path(literal)).replace(quote, quote + quote);
            return Matcher.quoteReplacement(sql.substring(literal.start(), literal.start(group)) + path + quote);
        });
    }

    private static String path(MatchResult literal) {
        return literal.group(group(literal)).replace("''", "'");
    }

    private static int group(MatchResult literal) {
        return IntStream.rangeClosed(1, 3)
                .filter(group -> literal.group(group) != null)
                .findFirst()
                .orElseThrow();
    }

    static boolean isGlob(String path) {
        return path.matches("(?s).*[*?\\[].*");
    }

    static boolean isRemote(String path) {
        return path.matches("(?s)[A-Za-z][A-Za-z0-9_+]+:.*");
    }

    static boolean isAbsolute(String path) {
        return path.startsWith("/") || path.startsWith("~/");
    }

    /** With the dot, and that of a compression if there is one. */
    static String ending(String path) {
        return path.substring(path.lastIndexOf('/') + 1 + DbtProject.stem(path).length());
    }

    /** A glob for the files of the same format in the same folder. */
    static String beside(String path) {
        return path.substring(0, path.lastIndexOf('/') + 1) + "*" + ending(path);
    }

    /** A folder as the start of a path for DuckDB, which takes every path for a glob. */
    static String literally(Path folder) {
        return folder.toString().replaceAll("[*?\\[]", "[$0]");
    }

    /** The existing files that a relative path or glob means. */
    static List<Path> expand(Path folder, String pattern) {
        if (!isGlob(pattern)) {
            return Stream.of(folder.resolve(pattern).normalize())
                    .filter(Files::isRegularFile)
                    .toList();
        }
        String fixed = pattern.replaceFirst("(?s)[^/]*[*?\\[].*", "");
        String glob = pattern.substring(fixed.length());
        Path base = folder.resolve(fixed).normalize();
        int depth = glob.contains("**") ? Integer.MAX_VALUE : Path.of(glob).getNameCount();
        try {
            PathMatcher matcher = FileSystems.getDefault()
                    .getPathMatcher("glob:" + glob.replaceAll("[{}]", "\\\\$0").replace("**/", "{,**/}"));
            return Disk.filesBelow(base, depth).stream()
                    .filter(file -> matcher.matches(base.relativize(file)))
                    .toList();
        } catch (IllegalArgumentException notAGlob) {
            return List.of();
        }
    }
}
