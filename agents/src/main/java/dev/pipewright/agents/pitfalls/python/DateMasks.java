package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.DateMask;
import dev.pipewright.agents.pitfalls.MaskNotation;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Argument;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A date mask is still in the legacy notation, or was translated wrongly. */
final class DateMasks implements Rule {
    private static final String[] TAKE_A_MASK = {
        "to_date",
        "try_to_date",
        "to_timestamp",
        "try_to_timestamp",
        "to_timestamp_ntz",
        "unix_timestamp",
        "to_unix_timestamp",
        "from_unixtime",
        "date_format",
        "to_char"
    };
    private static final String OPTION = "(?i)(date|timestamp)Format";

    @Override
    public Stream<Suspect> find(Code code) {
        return code.python().calls().stream()
                .flatMap(call -> masksOf(code, call).flatMap(mask -> suspect(code, call, mask).stream()));
    }

    private static Stream<Expression> masksOf(Code code, Call call) {
        if (code.function(call, TAKE_A_MASK).isPresent()) {
            return call.argument(1, "format").stream();
        }
        if (code.isMethod(call, "option")
                && call.argument(0)
                        .flatMap(code.python()::string)
                        .filter(key -> key.matches(OPTION))
                        .isPresent()) {
            return call.argument(1).stream();
        }
        return call.arguments().stream()
                .filter(argument -> argument.keyword().matches(OPTION))
                .map(Argument::value);
    }

    private static Optional<Suspect> suspect(Code code, Call call, Expression given) {
        String written = code.text(given).orElse("");
        List<DateMask.Alternative> alternatives = DateMask.alternatives(written, MaskNotation.JAVA);
        List<Change> changes = new ArrayList<>();
        for (DateMask.Alternative alternative : alternatives) {
            String description = "Write the date mask as " + alternative.written();
            // A constant that several calls share is mended where it is defined.
            Edit mask = code.pen().replace(code.unlit(given), "%q", alternative.written());
            String function = code.functionName(call);
            if (function.equals("to_date")
                    && alternative.mask().hasTime()
                    && code.values().expectedType(call) != Type.DATE) {
                changes.add(code.pen()
                        .change(
                                description + " and keep the time",
                                mask,
                                code.pen().callInstead(call, "to_timestamp")));
            }
            if ((function.equals("date_format") || function.equals("to_char")) && written.matches(".*(MON|DY|DAY).*")) {
                changes.add(code.pen()
                        .change(
                                description + ", in capitals",
                                code.pen().before(call, "@upper("),
                                mask,
                                code.pen().after(call, ")")));
            }
            changes.add(code.pen().change(description, mask));
        }
        return alternatives.stream()
                .findFirst()
                .map(likeliest -> MigrationIssue.DATE_MASK.at(
                        given.span(),
                        likeliest.corrects()
                                ? "Spark reads the letters of this mask differently than the legacy system did."
                                : "The legacy mask may have had other fields than this one.",
                        code.values().namesOf(call),
                        changes));
    }
}
