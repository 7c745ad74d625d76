package dev.pipewright.agents.knowledge;

import dev.pipewright.agents.knowledge.Shape.Occurrence;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;

/** Applies the patterns of one known issue to a file. */
public record Rewriter(List<RewritePattern> patterns) {
    /** Patterns that occur more often in one file say nothing about it. */
    private static final int MAX_SITES = 100;

    private static final int MAX_PASSES = 4;

    private record Site(RewritePattern pattern, int offset, int line) {}

    public Rewriter {
        patterns = List.copyOf(patterns);
    }

    /** The lines on which there is something to rewrite, in order. */
    public List<Integer> lines(String text) {
        return sites(text).stream().map(Site::line).distinct().sorted().toList();
    }

    /** Rewrites everywhere. A second call changes nothing: patterns that never come to rest leave the text alone. */
    public String apply(String text) {
        String edited = text;
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            String next = apply(edited, line -> true);
            if (next.equals(edited)) {
                return edited;
            }
            edited = next;
        }
        return text;
    }

    /** Rewrites what starts on these lines, from the back, so that an outer match carries the inner one's result. */
    public String apply(String text, IntPredicate onLine) {
        String edited = text;
        for (Site site : sites(text)) {
            if (onLine.test(site.line())) {
                Lexed file = Lexed.of(edited);
                edited = site.pattern().sites(file).stream()
                        .filter(found -> offset(file, found) == site.offset())
                        .findFirst()
                        .map(found -> site.pattern().guarded(file, found).apply(file, found))
                        .orElse(edited);
            }
        }
        return edited;
    }

    /** The last first. */
    private List<Site> sites(String text) {
        if (patterns.isEmpty()) {
            return List.of();
        }
        Lexed file = Lexed.of(text);
        List<Site> sites = patterns.stream()
                .flatMap(pattern -> pattern.sites(file).stream()
                        .limit(MAX_SITES + 1L)
                        .map(found -> new Site(
                                pattern,
                                offset(file, found),
                                file.token(found.start(0)).span().line(text))))
                .sorted(Comparator.comparingInt(Site::offset).reversed())
                .toList();
        return sites.size() > MAX_SITES ? List.of() : sites;
    }

    private static int offset(Lexed file, Occurrence found) {
        return file.token(found.start(0)).span().start();
    }
}
