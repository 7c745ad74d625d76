package dev.pipewright.agents.migration.run;

import dev.pipewright.integrations.forge.Forge;
import dev.pipewright.integrations.forge.MergeRequest;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.text.Words;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Puts what is offered on a branch, without ever moving one that a person is using. */
record OfferedBranches(Forge forge, String base) {
    record Placed(String branch, String head) {}

    /**
     * A branch that holds what is wanted stays as it is. One that does not and is a person's gives way to the same name with a number.
     *
     * @param isWanted asked of the commit that a merge of the branch would give
     * @param build gives the wanted commit on top of the base
     */
    Placed place(String name, Predicate<String> isWanted, Supplier<String> build) {
        GitRepository git = forge.git();
        for (int turn = 1; ; turn++) {
            String branch = turn == 1 ? name : name + "-" + turn;
            boolean isOurs = git.isOurs(branch);
            Optional<String> standing = git.tip(branch)
                    .filter(tip -> (!isOurs || git.commits().contains(tip, base))
                            && git.commits()
                                    .merge(base, tip, "Compare")
                                    .filter(isWanted)
                                    .isPresent());
            if (standing.isPresent()) {
                return new Placed(branch, standing.get());
            }
            if (isOurs) {
                String head = build.get();
                git.setBranch(branch, head);
                return new Placed(branch, head);
            }
        }
    }

    /** A request cannot change its branch, so one on another is withdrawn first. */
    MergeRequest offer(String id, Placed placed, String patch, String title, String body) {
        if (forge.requests()
                .of(id)
                .filter(open -> !open.proposal().branch().equals(placed.branch()))
                .isPresent()) {
            forge.requests().withdraw(id, "It goes on in a new request, from " + placed.branch() + ".");
        }
        return forge.requests()
                .offer(new MergeRequest.Proposal(
                        id,
                        placed.branch(),
                        base,
                        placed.head(),
                        patch,
                        Words.shorten(Words.oneLine(title), 200),
                        body,
                        false));
    }
}
