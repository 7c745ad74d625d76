package dev.pipewright.agents.testing;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.documentation.NodeDocs;
import dev.pipewright.agents.dossier.Clerk;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.proof.Patch;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.proof.ProofGate;
import dev.pipewright.agents.reasoning.Counsel;
import dev.pipewright.agents.reasoning.Ending;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Combines the remedies, puts each attempt on a branch and through the gate, and offers the one that passes. */
public record TestingAgent(Forge forge, Clerk clerk, Counsel counsel) {
    /** Ends the message of every commit that holds a model's code. */
    public static final String MODEL_TRAILER = "Assisted-by: model";

    /** Keeps no dossier and uses no model. */
    public TestingAgent(Forge forge) {
        this(forge, Clerk.NONE, Counsel.NONE);
    }

    public ForgeEvent test(Task task, Investigation investigation) {
        GitRepository git = forge.git();
        Branches branches = new Branches(task.incident());
        String work = git.tip(branches.docs())
                .filter(tip -> git.isOurs(branches.docs()) && startsFrom(tip, investigation))
                .orElse(investigation.bench().base());
        Map<Integer, String> commits = new HashMap<>();
        PatchSearch search = new PatchSearch(
                investigation,
                attempt -> {
                    String commit = git.commits()
                            .commit(
                                    work,
                                    NodeDocs.withDocsOf(git.commits().tree(work), attempt.code()),
                                    message(task, attempt));
                    if (getsABranch(attempt)) {
                        git.setBranchIfOurs(branches.test(attempt.number()), commit);
                    }
                    commits.put(attempt.number(), commit);
                    clerk.attempt(task, attempt, git.commits().diff(work, commit, path -> !NodeDocs.isDoc(path)));
                    report(task, attempt, branches);
                },
                !task.conversions().isEmpty());
        FixSearch.Result found = new FixSearch(counsel, task, investigation, search).run();
        Optional<Ending.Stopped> stopped = Optional.ofNullable(found.model());
        stopped.ifPresent(model -> comment(task, model.explainIn(new Markdown())));
        Attempt fix = found.fix();
        if (fix == null) {
            return new ForgeEvent.NoFixFound(whyNoFix(task, found.attempts(), investigation)
                    + stopped.map(model -> model.sentence()).orElse(""));
        }
        if (!git.isOurs(branches.work())) {
            return new ForgeEvent.NoFixFound("There is a fix, but " + branches.work()
                    + " is checked out or holds a person's commits. Delete that branch and report the fault again.");
        }
        String fixed = requireNonNull(commits.get(fix.number()));
        String head = git.commits()
                .commit(
                        fixed,
                        new NodeDocs(investigation).afterFix(git.commits().tree(fixed), fix.code()),
                        "Bring the pipeline documentation up to date");
        git.setBranch(branches.work(), head);
        return offer(
                task,
                investigation,
                head,
                head,
                fix.remedies().stream().map(Remedy::description).toList(),
                fix.proof(),
                provenance(task, fix.code())
                        + stopped.map(model -> " The reviewer's comment was not acted on. " + model.sentence())
                                .orElse(""));
    }

    /** A push can start the team's CI, which has no sandbox. So a model's code goes to a server only once the gate has passed it. */
    private boolean getsABranch(Attempt attempt) {
        return attempt.passed() || !attempt.code().isUntrusted() || !forge.git().isMirror();
    }

    private static String whyNoFix(Task task, List<Attempt> attempts, Investigation investigation) {
        List<Remedy> remedies = task.issues().stream()
                .flatMap(issue -> issue.remedies().stream())
                .toList();
        List<String> reasons = new ArrayList<>(Obstacles.to(remedies, investigation));
        if (!attempts.isEmpty()) {
            reasons.add("The proof gate refused %s, %s at its condition %s"
                    .formatted(
                            Words.count(attempts.size(), "attempt"),
                            attempts.size() > 1 ? "the first" : "which failed",
                            attempts.get(0).proof().objection()));
            reasons.addAll(Obstacles.inUnitTests(
                    remedies, investigation, attempts.get(0).proof().objection()));
        } else if (reasons.isEmpty() && !remedies.stream().allMatch(remedy -> remedy.edit() instanceof Remedy.Plan)) {
            reasons.add("The remedies found no place in the code to change.");
        }
        return reasons.stream().map(reason -> reason + " ").collect(joining());
    }

    private String provenance(Task task, Tree fixed) {
        Optional<String> use = counsel.useIn(task.incident());
        if (fixed.isUntrusted()) {
            return "Written with " + use.orElse("a language model") + ", and judged by the same replays as any fix.";
        }
        return "Found by rules and data comparison; "
                + use.map(model -> model + " wrote none of the code.")
                        .orElse("no language model was used"
                                + (task.guidance().isEmpty() ? ", as none was needed." : "."));
    }

    /** Proof belongs to a commit. When the base or the branch has moved, what a merge would give goes through the gate. */
    public ForgeEvent proveAgain(Task task, Investigation investigation) {
        GitRepository git = forge.git();
        String work = new Branches(task.incident()).work();
        Optional<String> head = git.tip(work);
        // If the default branch was rewritten, merging would bring the dropped commits back.
        boolean rewritten = forge.requests()
                .of(task.incident())
                .filter(request -> !git.commits()
                        .contains(
                                investigation.bench().base(), request.proposal().base()))
                .isPresent();
        Optional<String> merged = head.filter(tip -> !rewritten)
                .flatMap(tip -> git.commits().merge(investigation.bench().base(), tip, "Merge " + work));
        if (merged.isEmpty()) {
            return new ForgeEvent.ProofLost(
                    head.isEmpty()
                            ? "The branch is gone."
                            : "The branch no longer merges into " + git.defaultBranch() + ".",
                    git.isOurs(work));
        }
        Tree plain =
                NodeDocs.withDocsOf(investigation.bench().code(), git.commits().tree(merged.get()));
        boolean byModel = git.commits().messagesSince(investigation.bench().base(), merged.get()).stream()
                .anyMatch(message -> message.contains(MODEL_TRAILER));
        Tree code = byModel ? plain.asUntrusted() : plain;
        Proof proof = new ProofGate(investigation).judge(Patch.of(code));
        if (proof.verdict() == Proof.Verdict.REFUSED) {
            return new ForgeEvent.ProofLost(proof.objection(), git.isOurs(work));
        }
        return offer(
                task, investigation, head.orElseThrow(), merged.get(), task.changes(), proof, provenance(task, code));
    }

    /** The work branch may still hold an earlier fix, so an attempt is built on the documentation alone. */
    private boolean startsFrom(String tip, Investigation investigation) {
        return investigation.bench().code().changedPaths(forge.git().commits().tree(tip)).stream()
                .allMatch(NodeDocs::isDoc);
    }

    private ForgeEvent offer(
            Task task,
            Investigation investigation,
            String head,
            String merged,
            List<String> changes,
            Proof proof,
            String provenance) {
        Commits commits = forge.git().commits();
        String base = investigation.bench().base();
        String diff = commits.diff(base, merged, path -> !NodeDocs.isDoc(path));
        RequestText text = new RequestText(
                task.findings(),
                changes,
                diff,
                commits.tree(base).changedPaths(commits.tree(merged)).stream()
                        .filter(NodeDocs::isDoc)
                        .toList(),
                proof,
                (commits.isOurs(head) ? "" : "It includes a person's commits. ") + provenance);
        String patch = Digest.of(diff.lines()
                .filter(line -> line.startsWith("+") || line.startsWith("-"))
                .collect(joining("\n")));
        String branch = new Branches(task.incident()).work();
        boolean proven = proof.verdict() == Proof.Verdict.PROVEN;
        clerk.offer(task, head, diff, proof, text.provenance());
        MergeRequest request = forge.requests()
                .offer(new MergeRequest.Proposal(
                        task.incident(), branch, base, head, patch, RequestText.title(changes), text.body(), !proven));
        return request.state() == MergeRequest.State.DECLINED
                ? new ForgeEvent.NoFixFound(
                        "The only fix found is the one that " + request.decidedBy() + " declined: " + request.reason())
                : new ForgeEvent.RequestOpened(request.number(), branch, proven, changes);
    }

    private void report(Task task, Attempt attempt, Branches branches) {
        Markdown comment = new Markdown()
                .paragraph("Attempt %d%s: %s. The gate's verdict: %s. %s"
                        .formatted(
                                attempt.number(),
                                getsABranch(attempt) ? ", on " + branches.test(attempt.number()) : "",
                                attempt.description(),
                                attempt.proof().verdict().label(),
                                attempt.proof().objection()));
        comment(task, comment);
    }

    private void comment(Task task, Markdown comment) {
        task.issues().forEach(issue -> forge.issues().comment(issue.number(), comment.toString()));
    }

    private static String message(Task task, Attempt attempt) {
        String subject = RequestText.title(
                attempt.remedies().stream().map(Remedy::description).toList());
        // A '#' from the data could close an unrelated issue once the commit reaches a hosted forge.
        return (subject + "\n\n" + Words.oneLine(RequestText.cause(task.findings()))).replaceAll("#(?=\\d)", "# ")
                + (attempt.code().isUntrusted() ? "\n\n" + MODEL_TRAILER : "");
    }
}
