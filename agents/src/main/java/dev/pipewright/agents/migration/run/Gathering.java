package dev.pipewright.agents.migration.run;

import static java.util.Objects.requireNonNull;

import dev.pipewright.agents.documentation.NodeDocs;
import dev.pipewright.agents.migration.Status;
import dev.pipewright.agents.migration.Validation;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Ends a pass: offers the certain fixes together and each other one by itself, and leaves one branch that has them all. */
final class Gathering {
    private final String migration;
    private final String base;
    private final Forge forge;
    private final Casebook book;
    private final Branches names;
    private final OfferedBranches branches;
    private final ScriptCommits commits;

    Gathering(String migration, String base, Forge forge, Casebook book) {
        this.migration = migration;
        this.base = base;
        this.forge = forge;
        this.book = book;
        this.names = new Branches(migration);
        this.branches = new OfferedBranches(forge, base);
        this.commits =
                new ScriptCommits(forge.git().commits(), forge.git().commits().tree(base));
    }

    static String reviewBranch(String id) {
        return new Branches(id).prefix() + "review";
    }

    static String patchOf(String node, Validation.Fix fix) {
        return Digest.of(
                node + "\n" + fix.text() + String.join("\n", fix.parts().values()));
    }

    ForgeEvent gather(List<ScriptState> scripts) {
        List<ScriptState> fixed = scripts.stream()
                .filter(script -> script.status() == Status.FIXED)
                .toList();
        List<ScriptState> certain = fixed.stream()
                .filter(script -> !script.validation().needsReview())
                .toList();
        OfferText text = new OfferText(scripts, base);
        Map<String, String> reviews = offerEach(
                fixed.stream()
                        .filter(script -> script.validation().needsReview())
                        .toList(),
                text);
        Optional<MergeRequest> request = offerTogether(certain, text);
        String all = names.prefix() + "all";
        String branch;
        if (fixed.size() > certain.size()) {
            branch = place(all, fixed).branch();
        } else {
            forge.git().deleteBranch(all);
            branch = certain.isEmpty() ? null : place(names.work(), certain).branch();
        }
        document(scripts);
        return new ForgeEvent.FixesGathered(
                text.summary(),
                branch,
                request.filter(Gathering::isOpen)
                        .map(open -> open.proposal().branch())
                        .orElse(null),
                request.filter(one -> one.state() == MergeRequest.State.DECLINED)
                        .isPresent(),
                reviews,
                scripts.stream().allMatch(script -> script.status().isValidated()));
    }

    private Map<String, String> offerEach(List<ScriptState> uncertain, OfferText text) {
        Map<String, String> open = new HashMap<>();
        for (ScriptState script : uncertain) {
            String id = MigrationIds.caseOf(migration, script.node());
            OfferedBranches.Placed placed = place(reviewBranch(id), List.of(script));
            if (isOpen(branches.offer(
                    id,
                    placed,
                    patchOf(script.node(), fixOf(script)),
                    "Review the fix for " + script.node(),
                    text.forReview(script)))) {
                open.put(id, placed.branch());
            }
        }
        book.casesInReview().stream()
                .filter(id -> !open.containsKey(id))
                .forEach(id -> forge.requests().withdraw(id, "The script has no fix that waits for review any more."));
        return open;
    }

    private Optional<MergeRequest> offerTogether(List<ScriptState> certain, OfferText text) {
        if (certain.isEmpty()) {
            forge.requests().withdraw(migration, "There is no fix left to offer.");
            forge.git().deleteBranch(names.work());
            return Optional.empty();
        }
        String patch = Digest.of(certain.stream()
                .map(script -> patchOf(script.node(), fixOf(script)))
                .sorted()
                .collect(Collectors.joining()));
        MergeRequest request = branches.offer(
                migration,
                place(names.work(), certain),
                patch,
                "Bring " + Words.count(certain.size(), "migrated script") + " in line with the legacy output",
                text.together(certain));
        if (!isOpen(request)) {
            forge.requests().withdraw(migration, "The fixes are again those that were declined.");
        }
        return Optional.of(request);
    }

    /** A commit for each script, so that a person can leave one out. */
    private OfferedBranches.Placed place(String name, List<ScriptState> fixed) {
        return branches.place(name, merged -> holdsExactly(merged, fixed), () -> {
            String head = base;
            for (ScriptState script : fixed) {
                head = commits.fix(head, script.node(), script.path(), fixOf(script));
            }
            return head;
        });
    }

    private boolean holdsExactly(String commit, List<ScriptState> fixed) {
        Commits git = forge.git().commits();
        Map<String, String> files = new HashMap<>();
        fixed.forEach(script -> files.putAll(fixOf(script).files(commits.code(), script.path())));
        return git.changedPaths(base, commit).stream()
                        .filter(path -> !NodeDocs.isDoc(path))
                        .collect(Collectors.toSet())
                        .equals(files.keySet())
                && files.entrySet().stream()
                        .allMatch(file -> git.file(commit, file.getKey())
                                .filter(bytes -> Arrays.equals(bytes, commits.encoded(file.getKey(), file.getValue())))
                                .isPresent());
    }

    /** The pages of the scripts that need no fix would bury the fixes in their request, so they have a branch of their own. */
    private void document(List<ScriptState> scripts) {
        Map<String, byte[]> pages = new HashMap<>();
        for (ScriptState script : scripts) {
            ScriptOutcome outcome = script.outcome();
            if (outcome != null && script.hadItsTurn() && script.status() != Status.FIXED) {
                pages.putAll(commits.pageOf(script.node(), outcome.page()));
            }
        }
        GitRepository git = forge.git();
        String head = git.commits().commitFiles(base, pages, "Document the migrated scripts");
        if (head.equals(base)) {
            git.deleteBranch(names.docs());
        } else if (git.tip(names.docs())
                .filter(tip -> git.commits().changedPaths(tip, head).isEmpty())
                .isEmpty()) {
            git.setBranchIfOurs(names.docs(), head);
        }
    }

    private static Validation.Fix fixOf(ScriptState script) {
        return requireNonNull(script.validation().fix());
    }

    private static boolean isOpen(MergeRequest request) {
        return request.state() == MergeRequest.State.OPEN;
    }
}
