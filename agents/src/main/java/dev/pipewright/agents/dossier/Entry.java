package dev.pipewright.agents.dossier;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.pipewright.agents.proof.Proof;
import dev.pipewright.integrations.profile.ColumnProfile;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thing that an agent put on an incident's record. Entries are stored, so fields may only be added. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonSubTypes({
    @JsonSubTypes.Type(value = Entry.Survey.class, name = "survey"),
    @JsonSubTypes.Type(value = Entry.Tried.class, name = "attempt"),
    @JsonSubTypes.Type(value = Entry.Offer.class, name = "offer")
})
public sealed interface Entry {
    int round();

    /** Unique within an incident, so that a task which is done again replaces what it wrote. */
    String key();

    /** The part of the graph that the fault involves, and how its sources have changed. */
    record Survey(int round, List<SurveyedNode> nodes, List<ChangedSource> sources) implements Entry {
        @Override
        public String key() {
            return "survey";
        }
    }

    record SurveyedNode(String name, boolean source, List<String> reads) {}

    /** {@code notes} are what the profiles say has changed notably, a sentence each. */
    record ChangedSource(
            String source, long rowsBefore, long rowsToday, List<ColumnChange> columns, List<String> notes) {}

    /** A new column has no {@code before}, and one that is gone no {@code today}. A renamed one has two names. */
    record ColumnChange(
            @Nullable ColumnProfile before, @Nullable ColumnProfile today) {}

    /** A patch and the gate's verdict on it. */
    record Tried(int round, int number, String description, String diff, Proof proof) implements Entry {
        @Override
        public String key() {
            return "attempt " + round + "." + number;
        }
    }

    /**
     * The fix that a merge request holds at {@code commit}.
     *
     * @param provenance a sentence on whether rules, a model or a person made it
     */
    record Offer(int round, String commit, String diff, Proof proof, String provenance) implements Entry {
        @Override
        public String key() {
            return "offer";
        }
    }
}
