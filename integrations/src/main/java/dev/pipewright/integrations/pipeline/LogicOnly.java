package dev.pipewright.integrations.pipeline;

import dev.pipewright.integrations.files.Tree;
import java.util.List;
import java.util.function.Predicate;

/** The rule of the kinds whose files are either logic or none of a fix's business. */
public final class LogicOnly {
    private LogicOnly() {}

    /** What a change does besides editing logic, a sentence each. {@code noun} is what the kind calls a file of logic. */
    public static List<String> objections(Tree before, Tree after, Predicate<String> isLogic, String noun) {
        return before.changedPaths(after).stream()
                .filter(path -> !isLogic.test(path) || !after.has(path))
                .map(path -> isLogic.test(path)
                        ? "It deletes the %s %s.".formatted(noun, path)
                        : "It changes %s, which is not a %s.".formatted(path, noun))
                .toList();
    }
}
