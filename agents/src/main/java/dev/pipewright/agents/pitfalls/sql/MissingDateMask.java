package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DATE_MASK;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CAST;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.STRING;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.DateMask;
import dev.pipewright.agents.pitfalls.MaskNotation;
import dev.pipewright.agents.pitfalls.Suspect;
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
        return code.nodes()
                .filter(node -> node.is(CAST)
                        || (node.is(CALL, "to_date", "to_timestamp", "to_char")
                                && node.arguments().size() == 1))
                .filter(conversion -> !conversion.child(0).is(STRING))
                .flatMap(conversion -> {
                    Type from = code.typeOf(conversion.child(0));
                    Type to = code.typeOf(conversion);
                    if (from == Type.TEXT && to.isTime()) {
                        String parsed = MaskedCall.parsing(code, conversion.is(CAST, "try_cast"), false);
                        boolean asDate = to == Type.DATE && code.expectedType(conversion) != Type.TIMESTAMP;
                        return Stream.of(
                                suspect(code, conversion, "Read", asDate ? "cast(" + parsed + " as date)" : parsed));
                    }
                    return from.isTime() && to == Type.TEXT
                            ? Stream.of(suspect(code, conversion, "Write", MaskedCall.writing(code)))
                            : Stream.empty();
                });
    }

    private static Suspect suspect(SqlCode code, Node conversion, String verb, String template) {
        List<Change> changes = Stream.concat(code.hints().masks().stream(), USUAL.stream())
                .flatMap(mask -> MaskNotation.of(code.script().engine()).write(mask).stream())
                .map(mask -> code.pen()
                        .rewrite(
                                verb + " the date as " + mask,
                                conversion,
                                template,
                                conversion.child(0),
                                code.pen().literal(mask)))
                .toList();
        boolean runs = conversion.is(CAST) || (code.onSpark() && !conversion.is(CALL, "to_char"));
        return new Suspect(
                DATE_MASK.id(),
                runs ? Suspect.Kind.SIMPLE_LOGIC : Suspect.Kind.SYNTAX,
                conversion.span(),
                "This conversion has no mask, where the legacy system used its session's.",
                code.reach().columnsOf(conversion),
                changes);
    }
}
