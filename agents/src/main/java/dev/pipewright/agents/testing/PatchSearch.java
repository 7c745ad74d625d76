package dev.pipewright.agents.testing;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.knownissues.Remedy;
import dev.pipewright.agents.proof.Patch;
import dev.pipewright.agents.proof.ProofGate;
import dev.pipewright.integrations.files.Tree;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Tries combinations of remedies until the gate accepts one, and then makes it as small as the gate allows. */
public final class PatchSearch {
    public static final int MAX_ATTEMPTS = 8;

    private final Investigation investigation;
    private final ProofGate gate;
    private final boolean untrusted;
    private final Consumer<Attempt> onAttempt;
    private final List<Attempt> attempts = new ArrayList<>();
    private final Set<String> tried = new HashSet<>();

    public PatchSearch(Investigation investigation, Consumer<Attempt> onAttempt) {
        this(investigation, onAttempt, false);
    }

    /** {@code untrusted} when the remedies hold a model's code. */
    PatchSearch(Investigation investigation, Consumer<Attempt> onAttempt, boolean untrusted) {
        this.untrusted = untrusted;
        this.investigation = investigation;
        this.gate = new ProofGate(investigation);
        this.onAttempt = onAttempt;
        tried.add(investigation.bench().code().id());
    }

    /** Given each finding's ranked remedies, gives all attempts. Only the last can be the fix. */
    public List<Attempt> search(List<List<Remedy>> ranked) {
        for (List<Remedy> remedies : combinations(ranked)) {
            for (Patch patch : new Patches(investigation, remedies).all()) {
                if (attempts.size() < MAX_ATTEMPTS
                        && tried.add(patch.code().id())
                        && keep(judge(remedies, patch)).passed()) {
                    shrink();
                    return List.copyOf(attempts);
                }
            }
        }
        return List.copyOf(attempts);
    }

    /** One more attempt, of a model's making; empty if this code has been tried. */
    Optional<Attempt> tryOnce(Remedy remedy, Tree code) {
        return tried.add(code.id())
                ? Optional.of(keep(judge(List.of(remedy), Patch.of(code.asUntrusted()))))
                : Optional.empty();
    }

    List<Attempt> attempts() {
        return List.copyOf(attempts);
    }

    /** Every finding's first remedy; then one finding's next; then without what the pipeline may already cope with. */
    private static Set<List<Remedy>> combinations(List<List<Remedy>> ranked) {
        List<Remedy> best = ranked.stream().map(remedies -> remedies.get(0)).toList();
        Set<List<Remedy>> combinations = new LinkedHashSet<>(List.of(best));
        for (List<Remedy> remedies : ranked) {
            remedies.forEach(other -> combinations.add(best.stream()
                    .map(remedy -> remedy.equals(remedies.get(0)) ? other : remedy)
                    .toList()));
        }
        best.stream().filter(Remedy::optional).forEach(remedy -> combinations.add(without(best, remedy)));
        combinations.add(best.stream().filter(remedy -> !remedy.optional()).toList());
        return combinations;
    }

    private void shrink() {
        Attempt smallest = attempts.get(attempts.size() - 1);
        for (Remedy remedy :
                smallest.remedies().stream().filter(Remedy::optional).toList()) {
            List<Remedy> fewer = without(smallest.remedies(), remedy);
            Patch patch = new Patches(investigation, fewer).all().get(0);
            if (tried.add(patch.code().id())) {
                Attempt smaller = judge(fewer, patch);
                if (smaller.proof().verdict().compareTo(smallest.proof().verdict()) <= 0) {
                    smallest = keep(smaller);
                }
            }
        }
    }

    private Attempt judge(List<Remedy> remedies, Patch patch) {
        Patch marked = untrusted ? new Patch(patch.code().asUntrusted(), patch.undone()) : patch;
        return new Attempt(attempts.size() + 1, remedies, marked.code(), gate.judge(marked));
    }

    private Attempt keep(Attempt attempt) {
        attempts.add(attempt);
        onAttempt.accept(attempt);
        return attempt;
    }

    private static List<Remedy> without(List<Remedy> remedies, Remedy left) {
        return remedies.stream().filter(remedy -> !remedy.equals(left)).toList();
    }
}
