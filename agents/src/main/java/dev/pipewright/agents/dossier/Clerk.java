package dev.pipewright.agents.dossier;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.agents.tasks.Task;
import dev.pipewright.agents.testing.Attempt;
import dev.pipewright.integrations.text.Words;
import java.util.function.BiConsumer;

/**
 * Writes down what the agents have already worked out. It never replays or queries anything.
 *
 * @param store takes an incident's id and an entry for its dossier
 */
public record Clerk(BiConsumer<String, Entry> store) {
    /** For callers that keep no dossiers. */
    public static final Clerk NONE = new Clerk((incident, entry) -> {});

    private static final int LONGEST_DIFF = 100_000;

    public void survey(Task task, Investigation investigation) {
        store.accept(task.incident(), Surveys.of(task.round(), investigation));
    }

    public void attempt(Task task, Attempt attempt, String diff) {
        store.accept(
                task.incident(),
                new Entry.Tried(
                        task.round(),
                        attempt.number(),
                        attempt.description(),
                        Words.shorten(diff, LONGEST_DIFF),
                        attempt.proof()));
    }

    /** {@code provenance} is a sentence on whether rules, a model or a person made the fix. */
    public void offer(Task task, String commit, String diff, Proof proof, String provenance) {
        store.accept(
                task.incident(),
                new Entry.Offer(task.round(), commit, Words.shorten(diff, LONGEST_DIFF), proof, provenance));
    }
}
