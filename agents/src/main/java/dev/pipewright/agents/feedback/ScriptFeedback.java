package dev.pipewright.agents.feedback;

import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.knownissues.Finding;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.python.Python;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.python.SparkSql;
import dev.pipewright.integrations.scripts.Cell;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Proposes what a merged fix of a migrated script teaches as a known issue, whose pattern the next validation tries by itself. */
public record ScriptFeedback(Forge forge, Explainer explainer) {
    /**
     * Opens the request, if there is anything to learn.
     *
     * @param id the lesson's
     * @param before with the rules' own changes, if the fix has them, since those teach nothing
     */
    public ForgeEvent learn(String id, String node, String path, String before, String after, boolean byModel) {
        forge.git().refresh();
        String tip = forge.git().base();
        return lesson(
                        forge.git().commits().tree(tip),
                        node,
                        path,
                        before,
                        after,
                        byModel,
                        draft -> FeedbackAgent.explain(explainer, id, draft))
                .map(lesson -> new Proposals(forge).offer(id, lesson, tip))
                .orElseGet(() -> new ForgeEvent.NoFixFound("There is nothing new that a known issue could say."));
    }

    /** Empty for a new script, for a fix too large to be a pattern, and for one that the team knows. */
    static Optional<Lesson> lesson(
            Tree code,
            String node,
            String path,
            String before,
            String after,
            boolean byModel,
            Function<String, Optional<String>> explain) {
        Tree old = pieces(path, before);
        Tree mended = pieces(path, after);
        // Converted scripts share their faults, so a pattern that fits many of them is no worse for it.
        Generalisation learned = FeedbackAgent.withoutWhatIsKnown(
                Generalisation.of(old, mended, List.copyOf(old.changedPaths(mended)), Set.of(), List.of()),
                TeamKnowledge.read(code));
        Finding finding = new Finding("", Category.QUALITY_FAILURE, node, "", "", List.of(), "", List.of(), List.of());
        return Optional.of(learned)
                .filter(whole -> !before.isBlank() && whole.isWhole())
                .map(whole -> new Drafts(new Decision("", Decision.Kind.MERGED, "", List.of(finding), "", List.of()))
                        .addition(whole, byModel ? "a model made and a person merged" : "a person made", explain))
                .filter(addition -> !code.has(addition.path()));
    }

    /** Each stretch of SQL within Python is a file of its own, since a pattern cannot reach into a string. */
    private static Tree pieces(String path, String text) {
        if (!Cell.isPython(path)) {
            return Tree.empty().withText(path, text);
        }
        Python python = Python.of(text);
        List<SparkSql> queries = SparkSql.in(python);
        Tree pieces = Tree.empty();
        for (int index = 0; index < queries.size(); index++) {
            pieces = pieces.withText("query " + index, queries.get(index).sql());
        }
        StringBuilder rest = new StringBuilder(text);
        python.tokens().stream()
                .filter(token -> token.kind() == PythonToken.Kind.COMMENT
                        || (token.kind() == PythonToken.Kind.STRING
                                && queries.stream()
                                        .anyMatch(query -> token.span().contains(query.span()))))
                .map(PythonToken::span)
                .forEach(span -> rest.replace(span.start(), span.end(), " ".repeat(span.end() - span.start())));
        return pieces.withText(path, rest.toString());
    }
}
