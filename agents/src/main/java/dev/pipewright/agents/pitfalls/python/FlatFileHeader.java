package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Naming;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.python.Expression.Call;
import dev.pipewright.integrations.python.PythonToken;
import dev.pipewright.integrations.scripts.Mapping;
import dev.pipewright.integrations.scripts.Mapping.Port;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A flat file's fields are bound by its header, where PowerCenter binds them by position. */
final class FlatFileHeader implements Rule {
    @Override
    public Stream<Suspect> find(Code code) {
        return code.frames()
                .reads()
                .filter(read -> !read.name().equals("sql")
                        && !code.source(read).contains("schema(")
                        && read.argument(-1, "schema").isEmpty())
                .filter(read -> code.frames()
                        .future(read)
                        .limit(2)
                        .noneMatch(step ->
                                step.name().equals("toDF") && !code.source(step).contains(".columns")))
                .flatMap(read -> suspect(code, read).stream());
    }

    private static Optional<Suspect> suspect(Code code, Call read) {
        List<String> header =
                code.columns().readBy(read).stream().map(Column::name).toList();
        boolean isFlat = code.source(read).toLowerCase(Locale.ROOT).contains("csv")
                || code.legacy().hintsAt(read, "flat.?file|FIELDNUMBER");
        List<Change> changes = Stream.concat(
                        declared(code, read).map(names -> naming(code, read, header, names, true)),
                        Stream.of(
                                        commented(code, header),
                                        used(code, read),
                                        code.script().expectedColumns().stream()
                                                .map(Column::name)
                                                .toList())
                                .filter(names -> isFlat)
                                .distinct()
                                .map(names -> naming(code, read, header, names, false)))
                .flatMap(Optional::stream)
                .toList();
        return changes.isEmpty()
                ? Optional.empty()
                : Optional.of(MigrationIssue.FILE_BY_POSITION.at(
                        read.span(),
                        "PowerCenter binds the fields of a flat file by position, whatever its header says.",
                        Set.of(),
                        changes));
    }

    private static Stream<List<String>> declared(Code code, Call read) {
        return code.script()
                .transformations()
                .filter(source -> source.type().equals("source")
                        && (Naming.mentions(
                                        code.source(read),
                                        source.attributes().getOrDefault(Mapping.TABLE, source.name()))
                                || code.legacy()
                                        .transformationAt(read)
                                        .filter(source::equals)
                                        .isPresent()))
                .map(source -> source.ports().stream().map(Port::name).toList());
    }

    /** The header's names in the order in which the comments first give them. */
    private static List<String> commented(Code code, List<String> header) {
        return code.python().tokens().stream()
                .filter(token -> token.kind() == PythonToken.Kind.COMMENT)
                .flatMap(comment -> Stream.of(comment.text().split("\\W+")))
                .flatMap(word -> header.stream().filter(word::equalsIgnoreCase))
                .distinct()
                .toList();
    }

    /** Converters list a source's fields in their order. */
    private static List<String> used(Code code, Call read) {
        return code.frames().future(read).filter(step -> step.name().equals("select")).findFirst().stream()
                .flatMap(select -> code.spread(select).stream())
                .flatMap(item -> code.inside(item).stream()
                        .flatMap(part -> code.columnName(part).stream())
                        .limit(1))
                .distinct()
                .toList();
    }

    private static Optional<Change> naming(
            Code code, Call read, List<String> header, List<String> names, boolean certain) {
        return names.isEmpty()
                        || names.size() != header.size()
                        || names.toString().equalsIgnoreCase(header.toString())
                ? Optional.empty()
                : Optional.of(code.pen()
                        .change(
                                "Name the fields of the flat file by position",
                                List.of(code.pen()
                                        .stepsAfter(read, ".toDF(" + code.pen().quotedList(names) + ")")),
                                certain));
    }
}
