package dev.pipewright.agents.dossier;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the agents saw and tried for one incident, as data. It is empty for incidents from before dossiers were kept. */
public record Dossier(List<Entry> entries) {
    public Dossier {
        entries = List.copyOf(entries);
    }

    public Optional<Entry.Survey> survey() {
        return all(Entry.Survey.class).findFirst();
    }

    /** Oldest first. */
    public List<Entry.Tried> attempts() {
        return all(Entry.Tried.class)
                .sorted(Comparator.comparingInt(Entry.Tried::round).thenComparingInt(Entry.Tried::number))
                .toList();
    }

    /** Proof belongs to a commit, so what was recorded for another one is never given. */
    public Optional<Entry.Offer> offerAt(String commit) {
        return all(Entry.Offer.class)
                .filter(offer -> offer.commit().equals(commit))
                .findFirst();
    }

    private <T extends Entry> Stream<T> all(Class<T> kind) {
        return entries.stream().filter(kind::isInstance).map(kind::cast);
    }
}
