package dev.pipewright.agents.migration;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.diff.Distance;
import dev.pipewright.integrations.sql.Span;
import dev.pipewright.integrations.text.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Combines the catalogue's changes until a script matches. It always tries the best-ranked move next, and starts afresh
 * from whatever comes closer. A candidate that comes no closer is a detour, whose own moves wait behind the others.
 */
final class Search {
    private static final int REVEALED = 6;
    private static final int SIDEWAYS = 14;
    private static final int BACKWARDS = 22;
    private static final int INTO_AN_ERROR = 24;
    private static final int JUDGED_IN_COMPANY = 12;

    /** The rank at which single changes are so unpromising that those which did nothing alone are tried together. */
    private static final int STUCK = 16;

    private final Variants variants;
    private final Trials trials;
    private final Effort effort;
    private final ColumnFlow flow;
    private final Experience experience = new Experience();
    private final List<Candidate> steps = new ArrayList<>();
    private final List<Move> waiting = new ArrayList<>();
    private final IdentityHashMap<Candidate, Integer> detours = new IdentityHashMap<>();
    private final Set<String> seen = new HashSet<>();
    private final Instant deadline;
    private final int trialsAtStart;
    private Candidate best;
    private int trialsAtBest;
    private int detoursSinceBest;
    private boolean triedIdleTogether;

    /**
     * @param steps the candidates that came closer, in order
     * @param limit completes "stopped at …"; empty if it matched, or there was nothing left to try
     */
    record Result(Candidate closest, List<Candidate> steps, Experience experience, String limit) {}

    Search(Variants variants, Trials trials, Effort effort) {
        this.variants = variants;
        this.trials = trials;
        this.effort = effort;
        this.flow = new ColumnFlow(variants.script().text());
        this.best = run(variants.original());
        this.deadline = Instant.now().plus(effort.time());
        this.trialsAtStart = trials.count();
    }

    Result run() {
        startFrom(best);
        String limit = "";
        while (!best.trial().matches() && limit.isEmpty()) {
            Optional<Move> next = waiting.stream()
                    .min(Comparator.comparingInt(this::rank))
                    .filter(move -> rank(move) <= effort.horizon());
            if (!triedIdleTogether && next.filter(move -> rank(move) < STUCK).isEmpty()) {
                tryIdleTogether();
            } else if (next.isPresent()) {
                take(next.get());
            } else {
                break;
            }
            limit = best.trial().matches() ? "" : limitReached();
        }
        boolean cutShort = limit.isEmpty() && detoursSinceBest >= effort.detours();
        return new Result(
                best,
                steps,
                experience,
                cutShort
                        ? "its limit of " + Words.count(effort.detours(), "combination")
                                + " of changes that come no closer alone"
                        : limit);
    }

    private String limitReached() {
        if (Thread.currentThread().isInterrupted()) {
            throw new OutsideFailureException("The search was interrupted");
        }
        if (trials.count() - trialsAtStart >= effort.trials()) {
            return "its limit of " + Words.count(effort.trials(), "trial");
        }
        if (trials.count() - trialsAtBest >= effort.patience()) {
            return "its limit of " + Words.count(effort.patience(), "trial") + " in a row that come no closer";
        }
        return Instant.now().isAfter(deadline)
                ? "its limit of " + Words.count(effort.time().toMinutes(), "minute")
                : "";
    }

    private int rank(Move move) {
        Integer detour = detours.get(move.from());
        return move.rank()
                + (detour == null ? 0 : detour)
                + experience.delay(move, detour != null && move.from().trial().ran());
    }

    private void take(Move move) {
        List<Move> company = companyOf(move);
        waiting.removeIf(other -> company.stream().anyMatch(taken -> isSame(taken, other)));
        if (company.size() > 1) {
            tryTogether(company);
            return;
        }
        Variant variant = variants.of(move.recipe());
        if (seen.add(variant.text())) {
            // No detour may use up all the trials.
            detours.computeIfPresent(move.from(), (from, delay) -> delay + 1);
            detoursSinceBest += isOnDetour(move) ? 1 : 0;
            judge(move, run(variant));
        }
        if (detoursSinceBest >= effort.detours()) {
            waiting.removeIf(this::isOnDetour);
        }
    }

    /** While a script fails, going from one error to the next is the only way on. */
    private boolean isOnDetour(Move move) {
        return best.trial().ran() && detours.containsKey(move.from());
    }

    @SuppressWarnings("ReferenceEquality") // Comparing moves by value would compare whole scripts.
    private static boolean isSame(Object one, Object other) {
        return one == other;
    }

    /** With the other promising changes that feed other columns, so that one trial shows what each of them does. */
    private List<Move> companyOf(Move move) {
        List<Move> company = new ArrayList<>(List.of(move));
        Set<String> taken = new HashSet<>(move.footprint());
        if (!taken.isEmpty() && !detours.containsKey(move.from())) {
            waiting.stream()
                    .filter(other -> isSame(other.from(), move.from())
                            && !other.footprint().isEmpty()
                            && rank(other) < rank(move) + Relevance.POSSIBLE)
                    .sorted(Comparator.comparingInt(this::rank))
                    .forEachOrdered(other -> {
                        if (Collections.disjoint(taken, other.footprint())) {
                            taken.addAll(other.footprint());
                            company.add(other);
                        }
                    });
        }
        return company;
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
                detour(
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
            learn(move, after, closer);
        }
        int delay = detours.getOrDefault(move.from(), 0);
        if (closer) {
            advanceTo(reached);
        } else if (!seen.add(signature(reached))) {
            detour(
                    reached,
                    delay + REVEALED + (after.ran() ? 0 : move.rank()),
                    movesFrom(reached).revealedSince(move.from()));
        } else if (!before.ran() && !after.ran()) {
            pastAnError(move, reached, delay);
        } else if (!after.ran()) {
            intoAnError(move, reached, delay + move.rank());
        } else if (!before.ran() || bearsOnTheDifference(before.distance(), after.distance())) {
            detour(
                    reached,
                    delay + (best.trial().isCloserThan(after) ? BACKWARDS : SIDEWAYS),
                    movesFrom(reached).all());
        }
    }

    private void learn(Move move, Trial after, boolean closer) {
        Trial before = move.from().trial();
        Distance was = before.distance();
        Distance is = after.distance();
        boolean ran = before.ran() && after.ran();
        boolean mendedRows = ran && (is.missingRows() < was.missingRows() || is.surplusRows() < was.surplusRows());
        if (closer) {
            experience.helped(move.option());
        } else if (!detours.containsKey(move.from()) && !(mendedRows && move.kind() == Move.Kind.ADD)) {
            experience.missed(move.option(), after.givesTheSameAs(before));
        }
        if (ran && was.missingRows() == is.missingRows() && was.surplusRows() == is.surplusRows()) {
            experience.touched(move.option(), is.changedSince(was));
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
        detour(reached, aimed ? delay - 2 : delay + REVEALED, movesFrom(reached).all());
        if (aimed
                && !best.trial().ran()
                && reached.applied().size() > best.applied().size()) {
            best = reached;
            steps.add(reached);
            trialsAtBest = trials.count();
        }
    }

    /** Rows that a change lets through may meet a fault that none had reached, so the suspects that the error points to come soon. */
    private void intoAnError(Move move, Candidate reached, int delay) {
        detour(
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

    /** The same for the same rows, and for the same error at the same place. */
    private static String signature(Candidate candidate) {
        Trial trial = candidate.trial();
        if (trial.ran()) {
            return trial.distance().fingerprint();
        }
        int offset = Pattern.compile("\\r\\n?|\\n")
                .matcher(trial.text())
                .results()
                .limit(Math.max(0, trial.line() - 1))
                .mapToInt(MatchResult::end)
                .max()
                .orElse(0);
        return candidate.variant().origin(new Span(offset, offset)).start() + " "
                + trial.headline().replaceAll("(?i)(line|pos|#) ?\\d+", "");
    }

    private void detour(Candidate candidate, int delay, List<Move> moves) {
        detours.put(candidate, delay);
        waiting.addAll(moves);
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
        trialsAtBest = trials.count();
        detoursSinceBest = 0;
        triedIdleTogether = false;
        waiting.clear();
        detours.clear();
        seen.clear();
        seen.addAll(List.of(start.variant().text(), signature(start)));
        if (!start.trial().matches()) {
            waiting.addAll(movesFrom(start).all());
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
