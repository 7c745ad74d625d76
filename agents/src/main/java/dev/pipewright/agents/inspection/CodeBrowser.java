package dev.pipewright.agents.inspection;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The repository's code and its history. Data files hold row values and a profile may hold credentials, so neither is shown. */
public record CodeBrowser(Commits commits, String base, Tree code) {
    private static final Pattern CODE = Pattern.compile("(?is).*\\.(sql|ya?ml|py|md|jinja)");
    private static final Pattern PRIVATE =
            Pattern.compile("(?is)(.*/)?(profiles|[^/]*(secret|credential)[^/]*)\\.ya?ml");
    private static final int MAX_TEXT = 24_000;
    private static final int MAX_MATCHES = 40;
    private static final int COMMITS_SEARCHED = 50;
    private static final int COMMITS_SHOWN = 5;

    public static boolean isReadable(String path) {
        return CODE.matcher(path).matches() && !PRIVATE.matcher(path).matches();
    }

    String read(String path) {
        if (!code.has(path)) {
            throw new BadInputException("The repository has no file " + path);
        }
        if (!isReadable(path)) {
            throw new BadInputException(path + " may hold data or credentials, so it is not shown");
        }
        return new Markdown().code("", Words.shorten(code.text(path), MAX_TEXT)).toString();
    }

    /** For plain text in any case: a pattern from a stranger could run for ever. */
    String search(String text) {
        String wanted = text.strip().toLowerCase(Locale.ROOT);
        if (wanted.isEmpty()) {
            throw new BadInputException("Give some text to search for");
        }
        List<String> matches = new ArrayList<>();
        for (String path : code.paths().stream().filter(CodeBrowser::isReadable).toList()) {
            List<String> lines = code.text(path).lines().toList();
            IntStream.range(0, lines.size())
                    .filter(index -> lines.get(index).toLowerCase(Locale.ROOT).contains(wanted))
                    .forEach(index -> matches.add(path + ":" + (index + 1) + ": "
                            + Words.shorten(lines.get(index).strip(), 200)));
        }
        Markdown found = new Markdown()
                .paragraph(Words.count(matches.size(), "line")
                        + (matches.size() > MAX_MATCHES ? ", of which " + MAX_MATCHES + " are shown." : "."));
        return (matches.isEmpty()
                        ? found
                        : found.code("", matches.stream().limit(MAX_MATCHES).collect(joining("\n"))))
                .toString();
    }

    String history(String path) {
        List<Commit> recent = commits.history(base, COMMITS_SEARCHED);
        Markdown history = new Markdown();
        int shown = 0;
        for (int index = 0; index + 1 < recent.size() && shown < COMMITS_SHOWN; index++) {
            String diff = commits.diff(
                    recent.get(index + 1).id(),
                    recent.get(index).id(),
                    changed -> isReadable(changed) && (path.isEmpty() || changed.equals(path)));
            if (!diff.isEmpty()) {
                history.paragraph("Commit " + recent.get(index).label())
                        .code("diff", Words.shorten(diff, MAX_TEXT / COMMITS_SHOWN));
                shown++;
            }
        }
        return shown == 0
                ? "No change since the first of the latest " + Words.count(recent.size(), "commit") + ".\n"
                : history.toString();
    }
}
