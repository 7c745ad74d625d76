package dev.pipewright.agents.feedback;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.feedback.Alignment.Slice;
import dev.pipewright.agents.feedback.Alignment.Window;
import dev.pipewright.agents.knowledge.Lexed;
import dev.pipewright.agents.knowledge.RewritePattern;
import dev.pipewright.agents.knowledge.Rewriter;
import dev.pipewright.integrations.files.Tree;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A change of code as patterns and conversions that would make it again elsewhere.
 *
 * @param unlearned the parts of the change that neither can say
 * @param components the kinds of code that it touched
 */
record Generalisation(
        List<RewritePattern> patterns, List<String> conversions, List<String> unlearned, List<String> components) {
    private static final int MAX_PARTS = 3;
    private static final int MAX_FILE_LENGTH = 100_000;

    /** How many rows of context to try on the left and on the right, the least first. */
    private static final int[][] CONTEXTS = {
        {0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {2, 1}, {1, 2}, {2, 2}, {3, 3}
    };

    private static final Map<String, String> CLAUSES = Map.of(
            "select",
            "expression",
            "from",
            "source",
            "join",
            "join",
            "on",
            "join",
            "where",
            "filter",
            "having",
            "filter",
            "qualify",
            "filter",
            "group",
            "aggregate",
            "union",
            "union");

    /**
     * @param paths the files whose change is the fix
     * @param columns the names, in lower case, of source columns that were found to have changed
     * @param allLogic every model and macro after the change, in which a pattern must not fit everywhere
     */
    static Generalisation of(Tree before, Tree after, List<String> paths, Set<String> columns, List<String> allLogic) {
        Learner learner = new Learner(columns, allLogic);
        for (String path : paths) {
            if (before.has(path)
                    && after.has(path)
                    && Math.max(before.text(path).length(), after.text(path).length()) <= MAX_FILE_LENGTH) {
                learner.learn(before.text(path), after.text(path));
            } else {
                learner.unlearned.add(path);
            }
        }
        return new Generalisation(
                List.copyOf(learner.patterns.values()),
                List.copyOf(learner.conversions),
                learner.unlearned,
                List.copyOf(learner.components));
    }

    /** Whether it says all of the change, in few enough parts to be one issue. */
    boolean isWhole() {
        int parts = patterns.size() + conversions.size();
        return unlearned.isEmpty() && parts > 0 && parts <= MAX_PARTS;
    }

    Generalisation conversionsAlone() {
        return new Generalisation(List.of(), conversions, List.of(), List.of("source"));
    }

    Generalisation without(
            Collection<RewritePattern> knownPatterns, Collection<String> knownConversions, Collection<String> excused) {
        return new Generalisation(
                patterns.stream()
                        .filter(pattern -> knownPatterns.stream()
                                .map(RewritePattern::fingerprint)
                                .noneMatch(pattern.fingerprint()::equals))
                        .toList(),
                conversions.stream()
                        .filter(text -> knownConversions.stream()
                                .map(Generalisation::plain)
                                .noneMatch(plain(text)::equals))
                        .toList(),
                unlearned.stream().filter(part -> !excused.contains(part)).toList(),
                components);
    }

    /** The same for the same lesson, whichever incident taught it. */
    String fingerprint() {
        return Stream.concat(
                        patterns.stream().map(RewritePattern::fingerprint),
                        conversions.stream().map(Generalisation::plain))
                .sorted()
                .collect(joining("\n"));
    }

    private static String plain(String code) {
        return String.join(" ", Lexed.of(code).keys());
    }

    private static final class Learner {
        private final Set<String> columns;
        private final List<String> allLogic;
        private final Map<String, RewritePattern> patterns = new LinkedHashMap<>();
        private final Set<String> conversions = new LinkedHashSet<>();
        private final List<String> unlearned = new ArrayList<>();
        private final Set<String> components = new TreeSet<>();

        Learner(Set<String> columns, List<String> allLogic) {
            this.columns = columns;
            this.allLogic = allLogic;
        }

        void learn(String before, String after) {
            Alignment alignment = new Alignment(before, after);
            Optional<Window> change = alignment.nextChange(0);
            while (change.isPresent()) {
                Window least = alignment.widen(change.get(), 0, 0);
                Window learned = asConversion(alignment, least)
                        .or(() -> asPattern(alignment, least, Abstraction::withHoles))
                        .or(() -> asPattern(alignment, least, Abstraction::asWritten))
                        .orElseGet(() -> {
                            unlearned.add(alignment.before(least).keys() + " "
                                    + alignment.after(least).keys());
                            return least;
                        });
                change = alignment.nextChange(learned.to());
            }
        }

        private Optional<Window> asConversion(Alignment alignment, Window least) {
            for (int[] context : CONTEXTS) {
                Window window = alignment.widen(least, context[0], context[1]);
                Optional<String> conversion =
                        new Abstraction(alignment.before(window), alignment.after(window)).conversion(columns);
                if (conversion.isPresent()) {
                    conversions.add(conversion.get());
                    components.add("source");
                    return Optional.of(window);
                }
            }
            return Optional.empty();
        }

        private Optional<Window> asPattern(
                Alignment alignment, Window least, Function<Abstraction, Optional<RewritePattern>> abstraction) {
            for (int[] context : CONTEXTS) {
                Window window = alignment.inContext(alignment.widen(least, context[0], context[1]));
                Slice before = alignment.before(window);
                Slice after = alignment.after(window);
                Optional<RewritePattern> pattern = Optional.of(new Abstraction(before, after))
                        .filter(candidate -> !before.keys().isEmpty() && !endsInAnOperator(before))
                        .flatMap(abstraction)
                        .filter(found -> gives(found, before, after) && !fitsEverywhere(found));
                if (pattern.isPresent()) {
                    patterns.putIfAbsent(pattern.get().fingerprint(), pattern.get());
                    components.add(component(before));
                    return Optional.of(window);
                }
            }
            return Optional.empty();
        }

        private static boolean endsInAnOperator(Slice slice) {
            return Stream.of(slice.keys().get(0), slice.keys().get(slice.keys().size() - 1))
                    .anyMatch(key -> key.matches("[-+/%<>=!|:,]+"));
        }

        /** Whether it is found there in the old file, and turns that code into the person's. */
        private static boolean gives(RewritePattern pattern, Slice before, Slice after) {
            Rewriter rewriter = new Rewriter(List.of(pattern));
            return rewriter.lines(before.file().text()).contains(before.line(before.from()))
                    && Lexed.of(rewriter.apply(before.text())).keys().equals(after.keys());
        }

        /** The same fault may lurk in a few other places, but not in most. */
        private boolean fitsEverywhere(RewritePattern pattern) {
            Rewriter rewriter = new Rewriter(List.of(pattern));
            return allLogic.stream()
                            .filter(text -> !rewriter.lines(text).isEmpty())
                            .count()
                    > Math.max(3, allLogic.size() / 2);
        }

        private static String component(Slice slice) {
            return IntStream.iterate(slice.from(), at -> at >= 0, at -> at - 1)
                    .mapToObj(slice.file().keys()::get)
                    .map(key -> key.matches("sum|count|avg|min|max") ? "aggregate" : CLAUSES.getOrDefault(key, ""))
                    .filter(kind -> !kind.isEmpty())
                    .findFirst()
                    .orElse("expression");
        }
    }
}
