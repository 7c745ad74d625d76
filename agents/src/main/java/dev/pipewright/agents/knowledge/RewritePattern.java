package dev.pipewright.agents.knowledge;

import static java.util.stream.Collectors.joining;

import com.github.difflib.DiffUtils;
import com.github.difflib.patch.AbstractDelta;
import dev.pipewright.agents.knowledge.Shape.Occurrence;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Code to look for and what to write in its place, with holes such as <code>${x}</code> for what is carried along. */
public final class RewritePattern {
    private final String matchText;
    private final String rewriteText;
    private final Shape match;
    private final Shape rewrite;
    private final List<AbstractDelta<String>> deltas;

    private RewritePattern(String match, String rewrite) {
        this.matchText = match;
        this.rewriteText = rewrite;
        this.match = new Shape(match);
        this.rewrite = new Shape(rewrite);
        this.deltas = DiffUtils.diff(
                        this.match.code().keys(), this.rewrite.code().keys())
                .getDeltas();
    }

    /** Throws {@link BadInputException} for a pattern that could not work. */
    public static RewritePattern of(String match, String rewrite) {
        RewritePattern pattern = new RewritePattern(match, rewrite);
        pattern.check();
        return pattern;
    }

    private void check() {
        if (match.fixed().findAny().isEmpty()) {
            throw new BadInputException("the match needs something besides holes, or it would fit everywhere");
        }
        for (int at = 0; at < rewrite.size(); at++) {
            if (rewrite.isHole(at) && !match.code().keys().contains(rewrite.key(at))) {
                throw new BadInputException(
                        "the rewrite uses " + rewrite.holeName(at) + ", which the match does not have");
            }
        }
        if (sites(match.code()).isEmpty()) {
            throw new BadInputException(
                    "the match already fits the rewrite, so mended code could not be told from broken");
        }
    }

    public String match() {
        return matchText;
    }

    public String rewrite() {
        return rewriteText;
    }

    /** Where it occurs, leaving out what already is its own result. */
    List<Occurrence> sites(Lexed file) {
        List<Occurrence> found = match.in(file);
        if (found.isEmpty()) {
            return found;
        }
        Map<Integer, List<Set<Integer>>> mended = new HashMap<>();
        for (Occurrence result : rewrite.in(file)) {
            Set<Integer> tokens = rewrite.fixed().mapToObj(result::start).collect(Collectors.toSet());
            tokens.forEach(token ->
                    mended.computeIfAbsent(token, key -> new ArrayList<>()).add(tokens));
        }
        return found.stream()
                .filter(site -> {
                    List<Integer> tokens = match.fixed().mapToObj(site::start).toList();
                    return mended.getOrDefault(tokens.get(0), List.of()).stream()
                            .noneMatch(result -> result.containsAll(tokens));
                })
                .toList();
    }

    /** Edits only the tokens in which the two sides differ, so that the rest keeps its case, layout and comments. */
    String apply(Lexed file, Occurrence site) {
        String text = file.text();
        for (int index = deltas.size() - 1; index >= 0; index--) {
            AbstractDelta<String> delta = deltas.get(index);
            int first = delta.getSource().getPosition();
            int last = first + delta.getSource().size();
            int from = first == 0
                    ? file.token(site.start(0)).span().start()
                    : file.token(site.start(first) - 1).span().end();
            int to = last == match.size()
                    ? file.token(site.start(last) - 1).span().end()
                    : file.token(site.start(last)).span().start();
            text = join(join(text.substring(0, from), replacement(file, site, delta)), text.substring(to));
        }
        return text;
    }

    private String replacement(Lexed file, Occurrence site, AbstractDelta<String> delta) {
        int first = delta.getSource().getPosition();
        int last = first + delta.getSource().size();
        int from = delta.getTarget().getPosition();
        int to = from + delta.getTarget().size();
        String before = first == 0 ? "" : file.gapBefore(site.start(first));
        String after = last == match.size() ? "" : file.gapBefore(site.start(last));
        String newBefore = gap(file, from);
        String newAfter = from == to ? "" : gap(file, to);
        if (first == last) {
            // An insertion splits one gap, and the file's own goes to the side that has room for it.
            boolean goesAfter = newBefore.isEmpty() || !newAfter.isEmpty();
            before = goesAfter ? "" : before;
            after = goesAfter ? after : "";
        }
        StringBuilder text = new StringBuilder(isWorthKeeping(before) ? before : newBefore);
        for (int at = from; at < to; at++) {
            text.append(at == from ? "" : gap(file, at))
                    .append(
                            rewrite.isHole(at)
                                    ? filling(file, site, at)
                                    : rewrite.code().token(at).text());
        }
        IntStream.range(first + 1, last)
                .mapToObj(at -> file.gapBefore(site.start(at)))
                .filter(gap -> !gap.isBlank())
                .forEach(text::append);
        return text.append(isWorthKeeping(after) ? after : newAfter).toString();
    }

    private String filling(Lexed file, Occurrence site, int hole) {
        int element = match.code().keys().indexOf(rewrite.key(hole));
        return file.text(site.start(element), site.start(element + 1));
    }

    /** The pattern whose holes are in brackets wherever an operator would else take a part of what they hold here. */
    RewritePattern guarded(Lexed file, Occurrence site) {
        StringBuilder text = new StringBuilder();
        boolean needed = false;
        for (int at = 0; at < rewrite.size(); at++) {
            int element = rewrite.isHole(at) ? match.code().keys().indexOf(rewrite.key(at)) : -1;
            boolean loose = element >= 0
                    && rewrite.touchesOperator(at)
                    && !match.touchesOperator(element)
                    && site.start(element + 1) - site.start(element) > 1
                    && Lexed.of(filling(file, site, at)).operandEnd(0) != site.start(element + 1) - site.start(element);
            String token = element >= 0
                    ? rewrite.holeName(at)
                    : rewrite.code().token(at).text();
            text.append(rewrite.code().gapBefore(at)).append(loose ? "(" + token + ")" : token);
            needed |= loose;
        }
        return needed ? new RewritePattern(matchText, text.toString()) : this;
    }

    private String gap(Lexed file, int at) {
        return rewrite.code().gapBefore(at).replaceAll("\\r?\\n", file.text().contains("\r\n") ? "\r\n" : "\n");
    }

    private static boolean isWorthKeeping(String gap) {
        return !gap.matches("[ \\t]*");
    }

    /** Two words must not run together, nor two minus signs make a comment. */
    private static String join(String left, String right) {
        boolean collide = !left.isEmpty()
                && !right.isEmpty()
                && (left.substring(left.length() - 1) + right.charAt(0)).matches("[\\p{L}\\p{N}_]{2}|--");
        return left + (collide ? " " : "") + right;
    }

    /** Equal for patterns that differ only in case, spacing and the names of their holes. */
    public String fingerprint() {
        return Stream.of(match, rewrite)
                .map(shape -> IntStream.range(0, shape.size())
                        .mapToObj(at ->
                                shape.isHole(at) ? "$" + match.code().keys().indexOf(shape.key(at)) : shape.key(at))
                        .collect(joining(" ")))
                .collect(joining("\n"));
    }

    @Override
    public String toString() {
        return Words.oneLine(matchText) + " → " + Words.oneLine(rewriteText);
    }
}
