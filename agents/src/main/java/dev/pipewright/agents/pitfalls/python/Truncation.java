package dev.pipewright.agents.pitfalls.python;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.MigrationIssue;
import dev.pipewright.agents.pitfalls.Suspect;
import dev.pipewright.agents.pitfalls.Type;
import dev.pipewright.integrations.python.Expression;
import dev.pipewright.integrations.python.Expression.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Spark's {@code trunc} needs a unit, gives NULL for one below a week, and takes no numbers. */
final class Truncation implements Rule {
    private static final Map<String, String> UNITS = Map.ofEntries(
            Map.entry("D", "DAY"),
            Map.entry("DD", "DAY"),
            Map.entry("DDD", "DAY"),
            Map.entry("DY", "DAY"),
            Map.entry("DAY", "DAY"),
            Map.entry("J", "DAY"),
            Map.entry("HH", "HOUR"),
            Map.entry("HH12", "HOUR"),
            Map.entry("HH24", "HOUR"),
            Map.entry("HOUR", "HOUR"),
            Map.entry("MI", "MINUTE"),
            Map.entry("MINUTE", "MINUTE"),
            Map.entry("SS", "SECOND"),
            Map.entry("IW", "WEEK"),
            Map.entry("Q", "QUARTER"),
            Map.entry("Y", "YEAR"),
            Map.entry("YYY", "YEAR"));

    @Override
    public Stream<Suspect> find(Code code) {
        return code.functions("trunc", "date_trunc")
                .filter(call -> !call.arguments().isEmpty())
                .flatMap(call -> {
                    List<Change> changes = code.functionName(call).equals("date_trunc")
                                    && call.arguments().size() > 1
                            ? unit(code, call)
                            : rewritten(code, call);
                    return changes.isEmpty()
                            ? Stream.empty()
                            : Stream.of(MigrationIssue.DATE_TRUNC.at(
                                    call.span(),
                                    "Spark does not know this form of TRUNC.",
                                    code.values().namesOf(call),
                                    changes));
                });
    }

    private static List<Change> unit(Code code, Call call) {
        Expression first =
                call.argument(0, "format").orElse(call.arguments().get(0).value());
        if (code.python().string(first).isEmpty()
                && code.python().string(call.arguments().get(1).value()).isPresent()) {
            String given = code.python().string(call.arguments().get(1).value()).orElseThrow();
            return List.of(toUnit(code, call, first, unitOf(given).orElse(given)));
        }
        return code
                .python()
                .string(first)
                .filter(given -> !given.equalsIgnoreCase("DD"))
                .flatMap(given -> unitOf(given).filter(unit -> !unit.equalsIgnoreCase(given)))
                .map(unit -> code.pen()
                        .change(
                                "Truncate to the " + unit.toLowerCase(Locale.ROOT),
                                code.pen().replace(first, "%q", unit)))
                .stream()
                .toList();
    }

    private static List<Change> rewritten(Code code, Call call) {
        Expression value =
                call.argument(0, "date").orElse(call.arguments().get(0).value());
        Optional<Expression> second = call.argument(1, "format");
        Optional<Double> places = second.isEmpty() ? Optional.of(0.0) : code.number(second.get());
        Type type = code.values().typeOf(value);
        List<Change> changes = new ArrayList<>();
        if (!type.isNumber()) {
            (second.isEmpty() ? Optional.of("DAY") : code.text(second.get()).flatMap(Truncation::unitOf))
                    .ifPresent(unit -> changes.add(toUnit(code, call, value, unit)));
        }
        if (places.isPresent() && (type.isNumber() || type == Type.UNKNOWN)) {
            String number = code.pen().column(value);
            int scale = places.get().intValue();
            changes.add(code.pen()
                    .change(
                            "Truncate the number towards zero",
                            code.pen()
                                    .replace(
                                            call,
                                            "@when(%s < 0, @ceil(%s, %s)).otherwise(@floor(%s, %s))",
                                            number,
                                            number,
                                            scale,
                                            number,
                                            scale)));
        }
        return changes;
    }

    private static Change toUnit(Code code, Call call, Expression value, String unit) {
        boolean asDate = code.values().expectedType(call) == Type.DATE
                && code.next(call).filter(next -> next.name().equals("cast")).isEmpty();
        return code.pen()
                .change(
                        "Truncate to the " + unit.toLowerCase(Locale.ROOT),
                        code.pen()
                                .replace(call, "@date_trunc(%q, %s)" + (asDate ? ".cast(\"date\")" : ""), unit, value));
    }

    private static Optional<String> unitOf(String legacy) {
        return Optional.ofNullable(UNITS.get(legacy.toUpperCase(Locale.ROOT)));
    }
}
