package dev.pipewright.orchestrator.web.view;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One file of a unified diff, with its lines numbered. */
public record FileDiff(String path, List<Line> lines) {
    private static final Pattern HUNK =
            Pattern.compile("@@ -(\\d{1,9})(?:,\\d+)? \\+(\\d{1,9})(?:,\\d+)? @@.*", Pattern.DOTALL);
    private static final Pattern FILE = Pattern.compile("diff --git \"?a/.* \"?b/(.*?)\"?", Pattern.DOTALL);

    /** {@code kind} is a class name. A removed line has its old number and any other its new one. */
    public record Line(String kind, String number, String sign, String text) {}

    public static List<FileDiff> parse(String diff) {
        List<FileDiff> files = new ArrayList<>();
        List<Line> lines = new ArrayList<>();
        boolean inHunk = false;
        int before = 0;
        int after = 0;
        // Only at line feeds: a lone carriage return is part of its line.
        for (String line : diff.split("\r?\n", -1)) {
            Matcher file = FILE.matcher(line);
            Matcher hunk = HUNK.matcher(line);
            if (file.matches()) {
                lines = new ArrayList<>();
                files.add(new FileDiff(file.group(1), lines));
                inHunk = false;
            } else if (hunk.matches()) {
                if (inHunk) {
                    lines.add(new Line("place", "", "", "⋯"));
                }
                before = Integer.parseInt(hunk.group(1));
                after = Integer.parseInt(hunk.group(2));
                inHunk = true;
            } else if (!inHunk && line.matches("(Binary files|new file|deleted file|new mode) .*")) {
                lines.add(new Line("place", "", "", line));
            } else if (inHunk && !line.isEmpty()) {
                String text = line.substring(1);
                switch (line.charAt(0)) {
                    case '+' -> lines.add(new Line("added", Integer.toString(after++), "+", text));
                    case '-' -> lines.add(new Line("removed", Integer.toString(before++), "−", text));
                    case ' ' -> {
                        before++;
                        lines.add(new Line("same", Integer.toString(after++), "", text));
                    }
                    default -> lines.add(new Line("place", "", "", line));
                }
            }
        }
        return files;
    }

    /** Of one file, whose diff need not have git's heading. */
    static List<FileDiff> parse(String path, String diff) {
        return parse(diff.startsWith("diff --git ") ? diff : "diff --git a/%1$s b/%1$s\n%2$s".formatted(path, diff));
    }

    public long count(String kind) {
        return lines.stream().filter(line -> line.kind().equals(kind)).count();
    }
}
