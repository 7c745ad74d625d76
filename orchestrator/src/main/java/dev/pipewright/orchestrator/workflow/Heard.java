package dev.pipewright.orchestrator.workflow;

import dev.pipewright.agents.tasks.Retries;
import dev.pipewright.integrations.text.Words;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an incident's signals said.
 *
 * @param complaints a fingerprint for each distinct complaint
 * @param failing the nodes that were reported to fail and have not succeeded since
 * @param alerted the same for other complaints
 * @param news whether a new complaint came after this round began
 * @param guidance what reviewers wrote when they asked for another attempt; null in incidents stored without any
 */
public record Heard(
        Set<String> complaints,
        Set<Place> failing,
        Set<Place> alerted,
        boolean news,
        Retries retries,
        List<String> guidance) {
    static final Heard NOTHING = new Heard(Set.of(), Set.of(), Set.of(), false, Retries.NONE);
    /** Beyond this a storm has nothing new to say, and the incident's state stays small. */
    private static final int MAX_COMPLAINTS = 500;

    private static final int MAX_GUIDANCE = 10;

    public Heard {
        complaints = Set.copyOf(complaints);
        failing = Set.copyOf(failing);
        alerted = Set.copyOf(alerted);
        guidance = guidance == null ? List.of() : List.copyOf(guidance);
    }

    /** Without guidance. */
    public Heard(Set<String> complaints, Set<Place> failing, Set<Place> alerted, boolean news, Retries retries) {
        this(complaints, failing, alerted, news, retries, List.of());
    }

    Heard told(String comment) {
        List<String> all = Stream.concat(guidance.stream(), Stream.of(Words.shorten(comment.strip(), 4_000)))
                .filter(text -> !text.isEmpty())
                .toList();
        return new Heard(
                complaints,
                failing,
                alerted,
                news,
                retries,
                all.subList(Math.max(0, all.size() - MAX_GUIDANCE), all.size()));
    }

    public boolean knows(Place place) {
        return failing.contains(place) || alerted.contains(place);
    }

    boolean isNew(Signals.Complaint complaint) {
        return !complaints.contains(complaint.fingerprint()) && complaints.size() < MAX_COMPLAINTS;
    }

    Heard plus(Signals.Complaint complaint) {
        if (!isNew(complaint) && (complaint.isFailure() ? failing : alerted).contains(complaint.place())) {
            return this;
        }
        Set<Place> place = Set.of(complaint.place());
        return plus(new Heard(
                isNew(complaint) ? Set.of(complaint.fingerprint()) : Set.of(),
                complaint.isFailure() ? place : Set.of(),
                complaint.isFailure() ? Set.of() : place,
                false,
                retries));
    }

    Heard plus(Heard other) {
        return new Heard(
                union(complaints, other.complaints),
                union(failing, other.failing),
                union(alerted, other.alerted),
                news,
                retries,
                guidance);
    }

    Heard without(Set<Place> places) {
        Predicate<Place> stays = place -> !places.contains(place);
        return new Heard(
                complaints,
                failing.stream().filter(stays).collect(Collectors.toSet()),
                alerted.stream().filter(stays).collect(Collectors.toSet()),
                news,
                retries,
                guidance);
    }

    Heard withNews(boolean fresh) {
        return new Heard(complaints, failing, alerted, fresh, retries, guidance);
    }

    Heard with(Retries changed) {
        return new Heard(complaints, failing, alerted, news, changed, guidance);
    }

    private static <T> Set<T> union(Set<T> one, Set<T> other) {
        return Stream.concat(one.stream(), other.stream()).collect(Collectors.toSet());
    }
}
