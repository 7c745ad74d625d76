package dev.pipewright.agents.migration;

import dev.pipewright.integrations.diff.Distance;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Combines the catalogue's changes until a script matches. It always tries the best-ranked move next, and starts afresh
 * from whatever comes closer. A candidate that comes no closer is a detour, whose own moves wait behind the others.
 */
final class Search {
    // By how many ranks the moves from a detour wait, going by what its last change did.
    private static final int REVEALED = 6;
    private static final int SIDEWAYS = 14;
    private static final int BACKWARDS = 22;
    private static final int INTO_AN_ERROR = 24;

    /** How long a change waits for a trial of its own after it did not help in a shared one. */
    private static final int JUDGED_IN_COMPANY = 12;

    /** The rank at which single changes are so unpromising that those which did nothing alone are tried together. */
    private static final int STUCK = 16;

    private final Variants variants;
    private final Trials trials;
    private final Allowance allowance;
    private final ColumnFlow flow;
    private final Experience experience = new Experience();
    private final List<Candidate> steps = new ArrayList<>();
    private final WaitingMoves waiting = new WaitingMoves(experience);
    private final Set<String> seen = new HashSet<>();

    private Candidate best;

    private boolean triedIdleTogether;

    /**
     * @param steps the candidates that came closer, in order
     * @param limit completes "stopped at …"; empty if it matched, or there was nothing left to try
     */
    record Result(Candidate closest, List<Candidate> steps, Experience experience, String limit) {}

    Search(Variants variants, Trials trials, Effort effort) {
        this.variants = variants;
        this.trials = trials;

        this.flow = new ColumnFlow(variants.script().text());
        this.best = run(variants.original());
        this.allowance = new Allowance(effort, trials);
    }

    Result run() {
        startFrom(best);
        String limit = "";
        while (!best.trial().matches() && limit.isEmpty()) {
            Optional<Move> next = waiting.best().filter(move -> allowance.covers(waiting.rank(move)));
            if (!triedIdleTogether
                    && next.filter(move -> waiting.rank(move) < STUCK).isEmpty()) {
                tryIdleTogether();
            } else if (next.isPresent()) {
                take(next.get());
            } else {
                break;
            }
            limit = best.trial().matches() ? "" : allowance.limitReached();
        }
        return new Result(best, steps, experience, limit.isEmpty() ? allowance.detourLimitReached() : limit);
    }

    private void take(Move move) {
        List<Move> company = waiting.takeWithCompany(move);
        if (company.size() > 1) {
            tryTogether(company);
            return;
        }
        Variant variant = variants.of(move.recipe());
        if (seen.add(variant.text())) {
            waiting.delayTheRest(move);
            // While a script fails, going from one error to the next is the only way on, and so is not limited.
            if (best.trial().ran() && waiting.isFromDetour(move)) {
                allowance.spendDetour();
            }
            judge(move, run(variant));
        }
        if (!allowance.hasDetoursLeft()) {
            waiting.dropDetours();
        }
    }

    private void tryTogether(List<Move> company) {
        Candidate from = company.get(0).from();
        Candidate together = runAdding(from, company.stream().map(Move::option).toList());
        if (!together.trial().ran()) {
            company.forEach(move -> waiting.add(move.alone(0)));
            return;
        }
        Distance before = from.trial().distance();
        Distance after = together.trial().distance();
        List<Option> helpful = new ArrayList<>();
        for (Move move : company) {
            if (after.costOf(move.footprint()) < before.costOf(move.footprint())) {
                helpful.add(move.option());
                experience.helped(move.option());
                waiting.add(move.alone(0));
            } else {
                experience.missed(move.option(), Collections.disjoint(after.changedSince(before), move.footprint()));
                waiting.add(move.alone(JUDGED_IN_COMPANY));
            }
        }
        Candidate kept = together.trial().matches() || helpful.isEmpty() ? together : runAdding(from, helpful);
        Candidate closer = together.trial().isCloserThan(kept.trial()) ? together : kept;
        if (closer.trial().isCloserThan(best.trial())) {
            advanceTo(closer);
        }
    }

    /** Two joins that lose the same rows, or a join and the filter after it, each hide the other's repair. */
    private void tryIdleTogether() {
        triedIdleTogether = true;
        Set<Site> sites = new HashSet<>();
        List<Option> idle = variants.options(best.variant()).stream()
                .filter(option -> experience.wasIdle(option) && sites.add(option.site()))
                .toList();
        if (!idle.isEmpty()) {
            Candidate together = runAdding(best, idle);
            if (together.trial().isCloserThan(best.trial())) {
                advanceTo(together);
            } else {
                waiting.addDetour(
                        together,
                        together.trial().ran() ? SIDEWAYS : INTO_AN_ERROR,
                        movesFrom(together).all());
            }
        }
    }

    private void judge(Move move, Candidate reached) {
        Trial before = move.from().trial();
        Trial after = reached.trial();
        boolean closer = after.isCloserThan(best.trial());
        if (move.kind() == Move.Kind.ADD || move.kind() == Move.Kind.SWAP) {
            experience.learn(move, after, closer, waiting.isFromDetour(move));
        }
        int delay = waiting.delayOf(move);
        if (closer) {
            advanceTo(reached);
        } else if (!seen.add(reached.signature())) {
            waiting.addDetour(
                    reached,
                    delay + REVEALED + (after.ran() ? 0 : move.rank()),
                    movesFrom(reached).revealedSince(move.from()));
        } else if (!before.ran() && !after.ran()) {
            pastAnError(move, reached, delay);
        } else if (!after.ran()) {
            intoAnError(move, reached, delay + move.rank());
        } else if (!before.ran() || bearsOnTheDifference(before.distance(), after.distance())) {
            waiting.addDetour(
                    reached,
                    delay + (best.trial().isCloserThan(after) ? BACKWARDS : SIDEWAYS),
                    movesFrom(reached).all());
        }
    }

    /** A change that only spoils rows or columns which were right leads nowhere. */
    private static boolean bearsOnTheDifference(Distance before, Distance after) {
        return before.rowsDiffer()
                || (!after.rowsDiffer()
                        && (before.differingColumns().isEmpty()
                                || !Collections.disjoint(after.changedSince(before), before.differingColumns())));
    }

    /** Another error is progress if the change was aimed at the last one. It may as well be the change's own, so the way back stays open. */
    private void pastAnError(Move move, Candidate reached, int delay) {
        boolean aimed = move.rank() < Relevance.POSSIBLE
                && reached.applied().size() > move.from().applied().size();
        waiting.addDetour(
                reached,
                aimed ? delay - 2 : delay + REVEALED,
                movesFrom(reached).all());
        if (aimed
                && !best.trial().ran()
                && reached.applied().size() > best.applied().size()) {
            best = reached;
            steps.add(reached);
            allowance.renewPatience();
        }
    }

    /** Rows that a change lets through may meet a fault that none had reached, so the suspects that the error points to come soon. */
    private void intoAnError(Move move, Candidate reached, int delay) {
        waiting.addDetour(
                reached,
                delay + REVEALED,
                movesFrom(reached).all().stream()
                        .map(next -> next.rank() <= Relevance.POSSIBLE
                                        && next.recipe().size()
                                                > reached.applied().size()
                                        && !next.option()
                                                .site()
                                                .mayBe(move.option().site())
                                ? next
                                : next.alone(INTO_AN_ERROR - REVEALED))
                        .toList());
    }

    private void advanceTo(Candidate closer) {
        if (!best.trial().ran()) {
            experience.forgetMisses();
        }
        steps.add(closer);
        startFrom(closer);
    }

    private void startFrom(Candidate start) {
        best = start;
        allowance.renewPatience();
        allowance.renewDetours();
        triedIdleTogether = false;
        waiting.clear();

        seen.clear();
        seen.addAll(List.of(start.variant().text(), start.signature()));
        if (!start.trial().matches()) {
            movesFrom(start).all().forEach(waiting::add);
        }
    }

    private Moves movesFrom(Candidate candidate) {
        return new Moves(variants, candidate, flow, experience);
    }

    private Candidate runAdding(Candidate from, List<Option> added) {
        return run(variants.of(
                Stream.concat(from.applied().stream(), added.stream()).toList()));
    }

    private Candidate run(Variant variant) {
        return new Candidate(variant, trials.of(variant.text()));
    }
}
