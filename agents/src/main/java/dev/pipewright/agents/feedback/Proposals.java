package dev.pipewright.agents.feedback;

import static java.util.stream.Collectors.joining;

import dev.pipewright.agents.knowledge.Problem;
import dev.pipewright.agents.knowledge.TeamKnowledge;
import dev.pipewright.agents.tasks.Branches;
import dev.pipewright.agents.tasks.ForgeEvent;
import dev.pipewright.events.Digest;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.Commits;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Disclosure;
import dev.pipewright.integrations.text.Markdown;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Offers lessons as merge requests, and keeps them up to date. */
record Proposals(Forge forge) {
    private static final String CHANGE = "## The change\n";

    /** Two incidents that one commit mended end at the same moment, with the same lesson. */
    private static final Object TURN = new Object();

    ForgeEvent offer(String id, Lesson lesson, String base) {
        GitRepository git = forge.git();
        Commits commits = git.commits();
        String branch = new Branches(id).work();
        synchronized (TURN) {
            Optional<String> rival = git.branches("pipewright/" + LessonIds.PREFIX).stream()
                    .map(other -> other.split("/", -1)[1])
                    .filter(other -> !other.equals(id) && isOpenFor(other, lesson.path()))
                    .findFirst();
            if (rival.isPresent()) {
                return new ForgeEvent.NoFixFound(
                        "A change to " + lesson.path() + " is already proposed in " + rival.get() + ".");
            }
            String why = Disclosure.MASKED.apply(Words.oneLine(lesson.why()));
            // A '#' in a person's reason could close an unrelated issue once the commit reaches a hosted forge.
            String head = commits.commit(
                    base,
                    lesson.applyTo(commits.tree(base)),
                    (Words.oneLine(lesson.title()) + "\n\n" + why).replaceAll("#(?=\\d)", "# "));
            git.setBranchIfOurs(branch, head);
            String text = new Markdown()
                    .paragraph(why)
                    .paragraph("Nothing is learned unless you merge this. You can edit the file on its branch first.")
                    .toString();
            MergeRequest request = forge.requests()
                    .offer(new MergeRequest.Proposal(
                            id,
                            branch,
                            base,
                            head,
                            Digest.of(lesson.fingerprint()),
                            Words.shorten(Words.oneLine(lesson.title()), 200),
                            text + "\n" + change(base, head),
                            false));
            if (request.state() == MergeRequest.State.DECLINED) {
                git.deleteBranch(branch);
                return new ForgeEvent.NoFixFound(request.decidedBy() + " has already declined this lesson.");
            }
            return opened(request);
        }
    }

    /** There is nothing to prove, so it is enough that the branch still merges and still changes only the team's knowledge. */
    ForgeEvent bringUpToDate(String id) {
        GitRepository git = forge.git();
        git.refresh();
        String base = git.base();
        MergeRequest.Proposal old = forge.requests().of(id).orElseThrow().proposal();
        Optional<String> head = git.tip(old.branch());
        Optional<String> merged = head.filter(tip -> git.commits().contains(base, old.base()))
                .flatMap(tip -> git.commits().merge(base, tip, "Merge " + old.branch()));
        if (merged.isEmpty()) {
            return new ForgeEvent.NoFixFound("The branch no longer merges into " + git.defaultBranch() + ".");
        }
        Tree proposed = git.commits().tree(merged.get());
        Set<String> changed = git.commits().tree(base).changedPaths(proposed);
        if (changed.isEmpty() || !changed.stream().allMatch(path -> path.startsWith(TeamKnowledge.FOLDER))) {
            return new ForgeEvent.NoFixFound(
                    changed.isEmpty()
                            ? git.defaultBranch() + " already has this change."
                            : "The branch now changes files outside " + TeamKnowledge.FOLDER
                                    + ", which a lesson may not.");
        }
        List<String> problems = TeamKnowledge.read(proposed).problems().stream()
                .filter(problem -> changed.contains(problem.path()))
                .map(Problem::toString)
                .toList();
        String body = old.body().substring(0, old.body().indexOf("\n" + CHANGE) + 1)
                + change(base, merged.get())
                + (problems.isEmpty()
                        ? ""
                        : "\n" + new Markdown().section("As edited, this would be left out", problems));
        return opened(forge.requests()
                .offer(new MergeRequest.Proposal(
                        id, old.branch(), base, head.orElseThrow(), old.patch(), old.title(), body, false)));
    }

    private boolean isOpenFor(String other, String path) {
        Commits commits = forge.git().commits();
        return forge.requests()
                .of(other)
                .filter(request -> request.state() == MergeRequest.State.OPEN)
                .map(MergeRequest::proposal)
                .filter(proposal -> commits.merge(proposal.base(), proposal.head(), "Compare").stream()
                        .anyMatch(merged -> commits.tree(proposal.base())
                                .changedPaths(commits.tree(merged))
                                .contains(path)))
                .isPresent();
    }

    private String change(String base, String merged) {
        String diff = forge.git()
                .commits()
                .diff(base, merged, path -> true)
                .lines()
                .filter(line -> !line.matches("(diff --git|index|(new|deleted) file mode) .*"))
                .collect(joining("\n"));
        return CHANGE + "\n" + new Markdown().code("diff", Words.shorten(diff, 30_000));
    }

    private static ForgeEvent opened(MergeRequest request) {
        MergeRequest.Proposal proposal = request.proposal();
        return new ForgeEvent.RequestOpened(
                request.number(), proposal.branch(), false, List.of(proposal.title() + "."));
    }
}
