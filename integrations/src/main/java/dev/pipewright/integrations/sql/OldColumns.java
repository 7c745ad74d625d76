package dev.pipewright.integrations.sql;

import java.util.List;
import java.util.Optional;

/** For code that is not SQL, but can apply a select list to what it reads. */
public final class OldColumns {
    private OldColumns() {}

    /** The select list that gives an input's old columns from today's; empty when no column was renamed or respelled. */
    public static Optional<String> of(InputChange change, Catalog before, Catalog after, Dialect dialect) {
        return Drift.of(change.relation(), before, after, List.of(change))
                .filter(drift -> !drift.change().columns().isEmpty())
                .map(drift -> String.join(", ", new OldShape(drift, new Code("", List.of()), dialect).items()));
    }
}
