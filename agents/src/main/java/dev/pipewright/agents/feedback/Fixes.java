package dev.pipewright.agents.feedback;

import dev.pipewright.agents.investigation.Bench;
import dev.pipewright.agents.knowledge.Blocks;
import dev.pipewright.agents.knowledge.IssueEntry;
import dev.pipewright.agents.spellings.Conversion;
import dev.pipewright.agents.testing.TestingAgent;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.Commit;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.pipeline.Graph;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the change that ended an incident in the history, and what in it is new. */
record Fixes(Bench bench, Decision decision) {
    private static final int MAX_COMMITS = 200;
    private static final String MODEL_MADE = "a model made and a person merged";

    /**
     * @param old the text of each file that it changed, as it was
     * @param by completes "the fix that …"
     */
    record Fix(Generalisation learned, List<String> old, String by) {}

    /** Of a merged request, all that a model wrote, or else what a person added to the rules' fix. */
    Optional<Fix> inRequest(MergeRequest request) {
        Commits commits = bench.commits();
        String base = request.proposal().base();
        String head = request.proposal().head();
        List<String> onBranch = since(base, head);
        String offered = onBranch.stream().filter(commits::isOurs).findFirst().orElse(base);
        Tree before = commits.tree(base);
        Optional<Tree> merged = commits.resolve(request.mergedCommit().isEmpty() ? head : request.mergedCommit())
                .flatMap(commit -> commits.merge(base, commit, "Compare"))
                .map(commits::tree);
        Tree ours = commits.tree(commits.merge(base, offered, "Compare").orElse(offered));
        // A conversion may be written out in many places and shapes, so it is taken as it was proposed.
        List<String> conversions = decision.conversions().stream()
                .map(template -> template.replace(Conversion.VALUE, IssueEntry.VALUE))
                .filter(Blocks::isConversion)
                .toList();
        if (!conversions.isEmpty()
                && merged.filter(after -> bench.changedLogic(ours, after).isEmpty())
                        .isPresent()) {
            return Optional.of(new Fix(
                    new Generalisation(List.of(), conversions, List.of(), List.of("source")), List.of(), MODEL_MADE));
        }
        if (onBranch.stream()
                .anyMatch(commit -> commits.message(commit).lines().anyMatch(TestingAgent.MODEL_TRAILER::equals))) {
            return merged.map(after -> fix(before, after, MODEL_MADE));
        }
        return merged.filter(after -> !bench.changedLogic(ours, after).isEmpty())
                .map(after -> {
                    Fix all = fix(before, after, "a person amended");
                    Generalisation known = fix(before, ours, "").learned();
                    return new Fix(
                            all.learned().without(known.patterns(), known.conversions(), known.unlearned()),
                            all.old(),
                            all.by());
                });
    }

    /** What people changed on the default branch since the escalation; if that is too much, their last commit alone. */
    Optional<Fix> onDefaultBranch(String tip) {
        Commits commits = bench.commits();
        Tree mended = bench.code();
        Optional<Fix> last = Optional.empty();
        for (String commit : since(decision.base(), tip)) {
            List<Commit> withParent = commits.history(commit, 2);
            Tree after = commits.tree(commit);
            Tree before = commits.tree(withParent.get(withParent.size() - 1).id());
            List<String> paths = commits.isOurs(commit) ? List.of() : involved(before, after);
            if (!paths.isEmpty() && last.isEmpty()) {
                last = Optional.of(fix(before, after, "a person made"));
            }
            for (String path : paths) {
                mended = commits.tree(tip).has(path)
                        ? mended.with(path, commits.tree(tip).bytes(path))
                        : mended.without(path);
            }
        }
        Fix all = fix(bench.code(), mended, "a person made");
        return all.learned().isWhole() || all.old().isEmpty() ? Optional.of(all) : last;
    }

    /** Newest first. */
    private List<String> since(String base, String head) {
        return bench.commits().history(head, MAX_COMMITS).stream()
                .map(Commit::id)
                .takeWhile(commit -> !bench.commits().contains(base, commit))
                .toList();
    }

    private Fix fix(Tree before, Tree after, String by) {
        List<String> paths = involved(before, after);
        Set<String> columns = decision.findings().stream()
                .map(finding -> finding.about().toLowerCase(Locale.ROOT))
                .filter(about -> !about.isEmpty())
                .collect(Collectors.toSet());
        List<String> allLogic = after.paths().stream()
                .filter(path -> bench.pipeline().isLogic(after, path))
                .map(after::text)
                .toList();
        return new Fix(
                Generalisation.of(before, after, paths, columns, allLogic),
                paths.stream().filter(before::has).map(before::text).toList(),
                by);
    }

    /** The changed macros, and the changed models that the findings name or that feed those. */
    private List<String> involved(Tree before, Tree after) {
        List<String> changed = bench.changedLogic(before, after);
        if (changed.isEmpty()) {
            return changed;
        }
        Graph graph = bench.pipeline().graph(bench.code());
        Set<String> nodes = graph.withUpstream(decision.findings().stream()
                .flatMap(finding -> Stream.concat(Stream.of(finding.subject()), finding.affected().stream()))
                .toList());
        return changed.stream()
                .filter(before::has)
                .filter(path -> graph.nodes().stream()
                        .noneMatch(node -> path.equals(node.path()) && !nodes.contains(node.name())))
                .toList();
    }
}
