package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.FILE_BY_POSITION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.COLUMN;

import dev.pipewright.agents.pitfalls.Suspect;
import java.util.Locale;
import java.util.stream.Stream;

/** A flat-file source fills its ports in field order, whatever the header says. */
final class FileHeader implements Rule {
    @Override
    public Stream<Suspect> find(SqlCode code) {
        return code.nodes(CALL, "read_csv", "read_csv_auto", "read_files")
                .filter(call -> call.text().toLowerCase(Locale.ROOT).contains("csv")
                        && call.arguments().stream()
                                .noneMatch(option -> option.child(0).is(COLUMN, "names", "columns", "schema")))
                .map(call -> code.suspect(
                        FILE_BY_POSITION,
                        call,
                        "This file's columns are named by its header, where the legacy system went by position."));
    }
}
