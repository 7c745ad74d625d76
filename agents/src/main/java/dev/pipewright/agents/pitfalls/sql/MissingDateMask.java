package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DATE_MASK;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.OPERATION;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.DateMask;
import dev.pipewright.agents.pitfalls.MaskNotation;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.sql.syntax.Node;
import java.util.List;
import java.util.stream.Stream;

/** Without a mask the legacy system used its session's, where an engine only knows ISO dates. */
final class MissingDateMask implements Rule {
    /** PowerCenter's default and Oracle's, then other common ones. */
    static final List<DateMask> USUAL = Stream.of(
                    "MM/DD/YYYY HH24:MI:SS",
                    "MM/DD/YYYY",
                    "DD-MON-YY",
                    "DD-MON-YYYY",
                    "DD/MM/YYYY",
                    "DD/MM/YYYY HH24:MI:SS",
                    "DD.MM.YYYY",
                    "YYYYMMDD",
                    "YYYY-MM-DD",
                    "YYYY-MM-DD HH24:MI:SS")
            .map(written -> MaskNotation.LEGACY.read(written).orElseThrow())
            .toList();

    @Override
    public Stream<Suspect> find(SqlCode code) {
        Stream<Suspect> conversions = code.nodes()
                .filter(node -> node.is(CAST)
                        || (node.is(CALL, "to_date", "to_timestamp", "to_char")
                                && node.arguments().size() == 1))
                .filter(conversion -> !conversion.child(0).is(STRING))
                .flatMap(conversion -> {
                    Type from = code.typeOf(conversion.child(0));
                    Type to = code.typeOf(conversion);
                    if (from == Type.TEXT && to.isTime()) {
                        return Stream.of(suspect(code, conversion, reading(code, conversion)));
                    }
                    return from.isTime() && to == Type.TEXT
                            ? Stream.of(suspect(code, conversion, writing(code, conversion, conversion.child(0))))
                            : Stream.empty();
                });
        Stream<Suspect> concatenated = code.nodes()
                .filter(date ->
                        (date.parent().is(OPERATION, "||") || date.parent().is(CALL, "concat", "concat_ws"))
                                && code.typeOf(date).isTime())
                .map(date -> suspect(code, date, writing(code, date, date)));
        return Stream.concat(conversions, concatenated);
    }

    private static Stream<Change> reading(SqlCode code, Node conversion) {
        String parsed = MaskedCall.parsing(code, conversion.is(CAST, "try_cast"), false);
        boolean asDate = code.typeOf(conversion) == Type.DATE && code.expectedType(conversion) != Type.TIMESTAMP;
        return masks(code)
                .map(mask -> code.pen()
                        .rewrite(
                                "Read the date as " + mask.written(),
                                conversion,
                                asDate ? "cast(" + parsed + " as date)" : parsed,
                                conversion.child(0),
                                code.pen().literal(mask.written())));
    }

    /** Oracle writes the names of months in capitals. */
    private static Stream<Change> writing(SqlCode code, Node place, Node date) {
        return masks(code)
                .flatMap(mask -> (mask.mask().hasNames() ? Stream.of(true, false) : Stream.of(false))
                        .map(upper -> code.pen()
                                .rewrite(
                                        "Write the date as " + mask.written() + (upper ? ", in upper case" : ""),
                                        place,
                                        upper ? "upper(" + MaskedCall.writing(code) + ")" : MaskedCall.writing(code),
                                        date,
                                        code.pen().literal(mask.written()))));
    }

    private static Stream<DateMask.Alternative> masks(SqlCode code) {
        return Stream.concat(code.hints().masks().stream(), USUAL.stream())
                .flatMap(mask -> MaskNotation.of(code.script().engine())
                        .write(mask)
                        .map(written -> new DateMask.Alternative(written, mask, false))
                        .stream());
    }

    private static Suspect suspect(SqlCode code, Node place, Stream<Change> changes) {
        boolean fails = place.arguments().size() == 1
                && (place.is(CALL, "to_char") || (!code.onSpark() && place.is(CALL, "to_date", "to_timestamp")));
        return new Suspect(
                DATE_MASK.id(),
                fails ? Suspect.Kind.SYNTAX : Suspect.Kind.SIMPLE_LOGIC,
                place.span(),
                "This conversion has no mask, where the legacy system used its session's.",
                code.reach().columnsOf(place),
                changes.toList());
    }
}
