package dev.pipewright.agents.pitfalls;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.pipewright.integrations.sql.Span;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * One place in a script that a known issue may apply to.
 *
 * @param knownIssue the id of its entry in the catalogue
 * @param why a sentence on what differs here
 * @param columns in lower case, the names under which its value is first given; empty when it affects rows, or that is unknown
 * @param changes alternatives, the likeliest first; none where only a person or a model can mend it
 */
public record Suspect(String knownIssue, Kind kind, Span span, String why, Set<String> columns, List<Change> changes) {
    public enum Kind {
        SYNTAX,
        SIMPLE_LOGIC,
        COMPLEX_LOGIC,
        OPTIMIZATION;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    public Suspect {
        columns = Set.copyOf(columns);
        changes = List.copyOf(changes);
    }

    /** Edits can collide where they reach one place through a variable and directly, and two guesses can come out the same. */
    public Suspect withChangesThatFit(String text) {
        Set<List<Change.Edit>> seen = new HashSet<>();
        List<Change> fitting = changes.stream()
                .filter(change -> !change.edits().isEmpty() && change.fits(text) && seen.add(change.edits()))
                .toList();
        return new Suspect(knownIssue, kind, span, why, columns, fitting);
    }
}
