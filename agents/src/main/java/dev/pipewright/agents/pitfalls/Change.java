package dev.pipewright.agents.pitfalls;

import dev.pipewright.integrations.python.Replacement;
import dev.pipewright.integrations.sql.Span;
import java.util.Comparator;
import java.util.List;

/**
 * One way to mend a suspect place.
 *
 * @param description an imperative sentence without a full stop, fit for a commit subject
 * @param edits of spans that do not overlap, in the text that was searched
 * @param certain whether it follows from the legacy system's documented behaviour alone. One that had to guess, say at
 *     the order of rows, waits for a person's review even when the outputs match.
 */
public record Change(String description, List<Edit> edits, boolean certain) {
    public record Edit(Span span, String text) {
        public static Edit of(Replacement replacement) {
            return new Edit(replacement.span(), replacement.text());
        }
    }

    public Change {
        edits = edits.stream()
                .sorted(Comparator.comparingInt((Edit edit) -> edit.span().start())
                        .thenComparingInt(edit -> edit.span().end()))
                .toList();
    }

    /** Whether its edits lie within the text, and apart from each other. */
    public boolean fits(String text) {
        int free = 0;
        for (Edit edit : edits) {
            if (edit.span().start() < free) {
                return false;
            }
            free = edit.span().end();
        }
        return free <= text.length();
    }

    public String applyTo(String text) {
        StringBuilder changed = new StringBuilder();
        int copied = 0;
        for (Edit edit : edits) {
            changed.append(text, copied, edit.span().start()).append(edit.text());
            copied = edit.span().end();
        }
        return changed.append(text, copied, text.length()).toString();
    }
}
