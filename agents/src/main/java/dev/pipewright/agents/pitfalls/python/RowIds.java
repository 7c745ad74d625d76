package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.python.Values.Definition;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Branches are joined again on a hash that equal rows share, or on ids that Spark may compute anew for each branch. */
final class RowIds implements Rule {
    private static final String[] HASHES = {"hash", "xxhash64", "md5", "sha1", "sha2", "crc32"};
    private static final String[] UNSTABLE = {"monotonically_increasing_id", "uuid"};
    private static final String UNIQUE = "Give each row a unique id that is computed once";

    @Override
    public Stream<Suspect> find(Code code) {
        return Join.all(code)
                .flatMap(join -> ids(join).stream())
                .distinct()
                .flatMap(ids -> suspect(code, ids).stream());
    }

    /** Whether a column is one that converters and remedies add to tell rows apart. */
    static boolean isMadeUp(String column) {
        return column.matches("(?i).*(sys_row_id|source_record_id)|_+(row|rank).*");
    }

    static boolean isRejoin(Join join) {
        return ids(join).isPresent();
    }

    /** Where the left side and the right got the id that they are joined on, from the same rows. */
    private static Optional<List<Definition>> ids(Join join) {
        Code code = join.code();
        String on = code.source(code.python().resolve(join.on())).toLowerCase(Locale.ROOT);
        List<Definition> made = code.values().definitions().stream()
                .filter(id -> on.contains(id.name().toLowerCase(Locale.ROOT)))
                .filter(id -> id.value()
                        .walk()
                        .anyMatch(part -> code.function(part, HASHES)
                                .or(() -> code.function(part, UNSTABLE))
                                .isPresent()))
                .toList();
        List<Definition> ids = Stream.of(join.left(), join.right())
                .flatMap(side -> made.stream()
                        .filter(id ->
                                code.frames().comesFrom(side, code.values().stepOf(id)))
                        .limit(1))
                .toList();
        return ids.size() == 2 && rowsOf(code, ids.get(0)).is(rowsOf(code, ids.get(1)))
                ? Optional.of(ids.stream().distinct().toList())
                : Optional.empty();
    }

    private static Expression rowsOf(Code code, Definition id) {
        return code.python().resolve(Code.receiver(code.values().stepOf(id)));
    }

    private static Optional<Suspect> suspect(Code code, List<Definition> ids) {
        Definition id = ids.get(0);
        List<Edit> edits = ids.size() == 1 ? fixing(code, id) : sharing(code, ids);
        return edits.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.UNSTABLE_ROW_ID.at(
                        id.value().span(),
                        "Branches meet again on " + id.name()
                                + ", which is not sure to name one row, and the same one in each.",
                        Set.of(),
                        List.of(code.pen().change(UNIQUE, edits, true))));
    }

    private static List<Edit> fixing(Code code, Definition id) {
        Call step = code.values().stepOf(id);
        List<Edit> edits = new ArrayList<>();
        if (id.value().walk().anyMatch(part -> code.function(part, HASHES).isPresent())) {
            edits.add(code.pen().replace(id.value(), "@monotonically_increasing_id()"));
        }
        if (code.frames()
                .future(step)
                .limit(1)
                .noneMatch(next -> code.isMethod(next, "localCheckpoint", "checkpoint"))) {
            edits.add(code.pen().stepsAfter(step, ".localCheckpoint()"));
        }
        return edits;
    }

    /** Each branch numbers the rows for itself, so they are numbered once, before the split. */
    private static List<Edit> sharing(Code code, List<Definition> ids) {
        Pen pen = code.pen();
        Definition first = Collections.min(
                ids, Comparator.comparingInt(id -> id.value().span().start()));
        if (!(Code.receiver(code.values().stepOf(first)) instanceof Name rows)) {
            return List.of();
        }
        List<Edit> edits = new ArrayList<>(List.of(pen.linesBefore(
                first.value(),
                pen.write(
                        "%s = %s.withColumn(%q, @monotonically_increasing_id()).localCheckpoint()",
                        rows, rows, first.name()))));
        ids.forEach(id -> edits.add(
                id.site().name().equals("withColumn") && id.name().equals(first.name())
                        ? pen.removeStep(id.site())
                        : pen.replace(id.value(), "@col(%q)", first.name())));
        return edits;
    }
}
