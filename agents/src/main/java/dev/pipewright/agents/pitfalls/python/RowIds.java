package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.python.Values.Definition;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.Expression.Name;
import dev.pipewright.integrations.python.Replacement;
import dev.pipewright.integrations.python.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Branches are joined again on a hash that equal rows share, or on ids that Spark may compute anew for each branch. */
final class RowIds implements Rule {
    private static final String[] HASHES = {"hash", "xxhash64", "md5", "sha1", "sha2", "crc32"};
    private static final String[] UNSTABLE = {"monotonically_increasing_id", "uuid", "row_number"};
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
                .filter(id -> Naming.mentions(on.replace("___", " "), id.name()))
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
        return ids.size() == 2
                        && (ids.get(0).site().is(ids.get(1).site())
                                || split(code, ids).isPresent())
                ? Optional.of(ids.stream().distinct().toList())
                : Optional.empty();
    }

    /** The assignment of the DataFrame at which two branches part. */
    private static Optional<Statement> split(Code code, List<Definition> ids) {
        return branch(code, ids.get(0)).stream()
                .map(Code::receiver)
                .flatMap(rows -> rows instanceof Name name ? code.python().assignmentOf(name).stream() : Stream.empty())
                .filter(shared -> branch(code, ids.get(1)).stream().anyMatch(step -> reads(code, step, shared)))
                .findFirst();
    }

    /** The step that gives an id and those before it, back to where rows are read, joined or grouped. */
    private static List<Call> branch(Code code, Definition id) {
        return code.frames().history(code.values().stepOf(id)).stream()
                .takeWhile(step -> !code.isMethod(step, "join", "agg") && !code.isMethod(step, Frames.UNIONS))
                .toList();
    }

    private static boolean reads(Code code, Call step, Statement assignment) {
        return Code.receiver(step) instanceof Name rows
                && code.python()
                        .assignmentOf(rows)
                        .filter(found -> found.span().equals(assignment.span()))
                        .isPresent();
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
        Statement shared = split(code, ids).orElseThrow();
        String name = ids.get(0).name();
        Replacement numbering = code.python()
                .lineAfter(
                        shared,
                        pen.write(
                                "%s = %s.withColumn(%q, @monotonically_increasing_id()).localCheckpoint()",
                                shared.target(), shared.target(), name));
        List<Edit> edits = new ArrayList<>(List.of(Edit.of(numbering)));
        for (Definition id : ids) {
            boolean keepsName = id.name().equals(name);
            edits.add(
                    !keepsName
                            ? pen.replace(id.value(), "@col(%q)", name)
                            : id.site().name().equals("withColumn")
                                    ? pen.removeStep(id.site())
                                    : pen.replace(
                                            id.site().name().equals("alias") ? id.site() : id.value(),
                                            "@col(%q)",
                                            name));
            branch(code, id).stream()
                    .skip(1)
                    .takeWhile(step -> step.span().start() > shared.span().end())
                    .filter(step -> step.name().startsWith("select")
                            && !step.arguments().isEmpty()
                            && !code.source(step).matches("(?s).*['\"]\\*['\"].*"))
                    .forEach(select -> edits.add(pen.addArgument(select, "", pen.write("%q", name))));
        }
        return edits;
    }
}
