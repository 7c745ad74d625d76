package dev.pipewright.agents.migration;

import dev.pipewright.agents.migration.Option.Choice;
import dev.pipewright.integrations.diff.Distance;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What the trials of one search have shown of each change. A miss only delays it, since another fault may have masked it. */
final class Experience {
    private final Set<Site> helped = new HashSet<>();
    private final Map<Site, Integer> missesAtSite = new HashMap<>();
    private final Map<Choice, Integer> misses = new HashMap<>();
    private final Map<Site, Set<String>> touched = new HashMap<>();
    private final Set<Choice> effective = new HashSet<>();
    private final Set<Choice> idle = new HashSet<>();

    void helped(Option option) {
        effective.add(option.choice());
        helped.add(option.site());
        idle.remove(option.choice());
    }

    void missed(Option option, boolean changedNothing) {
        missesAtSite.merge(option.site(), 1, Integer::sum);
        misses.merge(option.choice(), 1, Integer::sum);
        if (changedNothing) {
            idle.add(option.choice());
        } else {
            effective.add(option.choice());
            idle.remove(option.choice());
        }
    }

    private void touched(Option option, Set<String> columns) {
        touched.computeIfAbsent(option.site(), site -> new HashSet<>()).addAll(columns);
    }

    /** That a change did not mend an error says nothing of what it does to rows. */
    void forgetMisses() {
        missesAtSite.clear();
        misses.clear();
        idle.clear();
        effective.clear();
    }

    boolean hasHelped(Site site) {
        return helped.contains(site);
    }

    boolean showedItsEffect(Option option) {
        return effective.contains(option.choice());
    }

    boolean wasIdle(Option option) {
        return idle.contains(option.choice());
    }

    /** The columns that it changed while leaving the rows as they were. */
    Optional<Set<String>> touchedBy(Site site) {
        return Optional.ofNullable(touched.get(site));
    }

    /** To be added to a move's rank. On a detour a change that missed alone is just what is looked for, unless it did nothing. */
    int delay(Move move, boolean onDetour) {
        if (move.kind() == Move.Kind.GROUP || move.kind() == Move.Kind.DROP) {
            return 0;
        }
        Option option = move.option();
        int alternative = 2 * Math.min(option.rank(), 2);
        if (onDetour) {
            return alternative + (wasIdle(option) ? 6 : 0);
        }
        return alternative
                + 4 * Math.min(misses.getOrDefault(option.choice(), 0), 2)
                + (hasHelped(option.site()) && move.kind() == Move.Kind.SWAP
                        ? -4
                        : 3 * Math.min(missesAtSite.getOrDefault(option.site(), 0), 3));
    }

    /** From the trial of one added or swapped change. What it does on a detour says nothing of what it does alone. */
    void learn(Move move, Trial after, boolean closer, boolean onDetour) {
        Trial before = move.from().trial();
        Distance was = before.distance();
        Distance is = after.distance();
        boolean ran = before.ran() && after.ran();
        boolean mendedRows = ran && (is.missingRows() < was.missingRows() || is.surplusRows() < was.surplusRows());
        if (closer) {
            helped(move.option());
        } else if (!onDetour && !(mendedRows && move.kind() == Move.Kind.ADD)) {
            missed(move.option(), after.givesTheSameAs(before));
        }
        if (ran && was.missingRows() == is.missingRows() && was.surplusRows() == is.surplusRows()) {
            touched(move.option(), is.changedSince(was));
        }
    }
}
