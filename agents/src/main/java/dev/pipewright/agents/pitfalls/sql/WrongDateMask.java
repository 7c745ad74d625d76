package dev.pipewright.agents.pitfalls.sql;

import static dev.pipewright.agents.pitfalls.MigrationIssue.DATE_MASK;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CALL;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CASE;
import static dev.pipewright.integrations.sql.syntax.Node.Kind.CONSTANT;

import dev.pipewright.agents.pitfalls.Change;
import dev.pipewright.agents.pitfalls.Change.Edit;
import dev.pipewright.agents.pitfalls.DateMask;
import dev.pipewright.agents.pitfalls.DateMask.Alternative;
import dev.pipewright.agents.pitfalls.MaskField;
import dev.pipewright.agents.pitfalls.MaskNotation;
import dev.pipewright.agents.pitfalls.Suspect;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A date mask is in another notation than the engine's, or was translated wrongly. */
final class WrongDateMask implements Rule {
    private static final String LATER =
            "case when extract(year from %1$s) < 2000 then %1$s + interval '100' year else %1$s end";
    private static final String EARLIER =
            "case when extract(year from %1$s) >= %2$d then %1$s - interval '100' year else %1$s end";

    private static final Map<MaskField, String> COMPUTED = Map.of(
            MaskField.QUARTER,
            "cast(quarter($1) as $2)",
            MaskField.ISO_WEEK,
            "lpad(cast(weekofyear($1) as $2), 2, '0')",
            MaskField.ISO_YEAR,
            "cast(extract(yearofweek from $1) as $2)");

    @Override
    public Stream<Suspect> find(SqlCode code) {
        List<MaskedCall> calls = MaskedCall.all(code).toList();
        Map<MaskedCall, List<Change>> changes =
                calls.stream().collect(Collectors.toMap(call -> call, WrongDateMask::changes));
        return calls.stream()
                .filter(call -> call.isForeign()
                        || !changes.getOrDefault(call, List.of()).isEmpty())
                .map(call -> {
                    boolean own = !call.isForeign()
                            && MaskNotation.of(code.script().engine())
                                    .read(call.written())
                                    .isPresent();
                    List<Change> offered = changes.getOrDefault(call, List.of()).stream()
                            .flatMap(change -> withItsLikes(change, call, calls, changes))
                            .toList();
                    return new Suspect(
                            DATE_MASK.id(),
                            own ? Suspect.Kind.SIMPLE_LOGIC : Suspect.Kind.SYNTAX,
                            call.call().span(),
                            own
                                    ? "This mask may not say what the legacy one did."
                                    : "This mask or its function is not the engine's own.",
                            code.reach().columnsOf(call.call()),
                            offered);
                });
    }

    /** A mask that fails to parse stops the run at each place that has it, so mending one alone shows no gain. */
    private static Stream<Change> withItsLikes(
            Change change, MaskedCall call, List<MaskedCall> calls, Map<MaskedCall, List<Change>> changes) {
        List<MaskedCall> likes = calls.stream()
                .filter(other -> other.parses() && other.written().equals(call.written()))
                .toList();
        if (likes.size() < 2 || !likes.get(0).equals(call)) {
            return Stream.of(change);
        }
        List<Edit> edits = new ArrayList<>();
        for (MaskedCall like : likes) {
            changes.getOrDefault(like, List.of()).stream()
                    .filter(other -> other.description().equals(change.description()))
                    .findFirst()
                    .filter(other -> other.edits().stream()
                            .noneMatch(edit -> edits.stream()
                                    .anyMatch(made -> made.span().start()
                                                    < edit.span().end()
                                            && edit.span().start() < made.span().end())))
                    .ifPresent(other -> edits.addAll(other.edits()));
        }
        return Stream.of(change, Pen.change(change.description() + " throughout", edits));
    }

    private static List<Change> changes(MaskedCall call) {
        SqlCode code = call.code();
        MaskNotation notation = MaskNotation.of(code.script().engine());
        List<Alternative> alternatives = new ArrayList<>(DateMask.alternatives(call.written(), notation));
        int corrections =
                (int) alternatives.stream().filter(Alternative::corrects).count();
        notation.read(call.written())
                .ifPresent(own -> alternatives.add(corrections, new Alternative(call.written(), own, true)));
        if (alternatives.isEmpty()) {
            return MaskNotation.readAny(call.written())
                    .filter(mask -> !call.parses())
                    .flatMap(mask -> inPieces(call, mask, notation))
                    .stream()
                    .toList();
        }
        List<DateMask> named = code.hints().masks();
        boolean timed = alternatives.get(0).mask().hasTime();
        Stream.concat(
                        named.stream(),
                        MissingDateMask.USUAL.stream().sorted(Comparator.comparing(usual -> usual.hasTime() != timed)))
                .forEach(mask -> notation.write(mask)
                        .ifPresent(written -> alternatives.add(new Alternative(written, mask, false))));
        Set<String> seen = new HashSet<>();
        return alternatives.stream()
                .sorted(Comparator.comparing(
                        alternative -> !alternative.corrects() && !named.contains(alternative.mask())))
                .filter(alternative -> seen.add(alternative.written()))
                .flatMap(alternative -> forms(call, alternative).stream())
                .filter(change -> !change.edits().isEmpty())
                .toList();
    }

    /** A field that the engine's masks lack is computed, and joined to the others. */
    private static Optional<Change> inPieces(MaskedCall call, DateMask mask, MaskNotation notation) {
        Pen pen = call.code().pen();
        List<String> pieces = new ArrayList<>();
        for (DateMask.Part part : mask.parts()) {
            pieces.add(
                    part.field() == MaskField.TEXT
                            ? pen.literal(part.text())
                            : notation.write(new DateMask(List.of(part)))
                                    .map(written -> pen.write(
                                            MaskedCall.writing(call.code()), call.value(), pen.literal(written)))
                                    .orElseGet(() -> pen.write(
                                            COMPUTED.getOrDefault(part.field(), ""),
                                            call.value(),
                                            call.code().textType())));
        }
        return pieces.contains("")
                ? Optional.empty()
                : Optional.of(pen.rewrite(
                        "Write the date as " + call.written(),
                        call.call(),
                        Pen.each(1, pieces.size(), "$%s", " || "),
                        pieces.toArray()));
    }

    private static List<Change> forms(MaskedCall call, Alternative alternative) {
        Pen pen = call.code().pen();
        DateMask mask = alternative.mask();
        String template = call.template(mask);
        String description = (call.parses() ? "Read" : "Write") + " the date as " + alternative.written();
        Object written =
                alternative.written().equals(call.written()) ? call.mask() : pen.literal(alternative.written());
        BiFunction<String, String, Change> form =
                (detail, changed) -> pen.rewrite(description + detail, call.call(), changed, call.value(), written);
        List<Change> forms = new ArrayList<>(List.of(form.apply("", template)));
        if (!call.parses() && mask.hasNames() && !call.call().parent().is(CALL, "upper")) {
            forms.add(form.apply(", in upper case", "upper(" + template + ")"));
        }
        boolean adjusted = call.call()
                .within(CASE)
                .filter(around -> around.all().anyMatch(node -> node.is(CONSTANT, "interval")))
                .isPresent();
        if (call.parses()
                && mask.has(MaskField.SHORT_YEAR)
                && !adjusted
                && !call.call().name().contains("unix")) {
            UnaryOperator<String> typed =
                    shifted -> template.endsWith("as date)") ? "cast(" + shifted + " as date)" : shifted;
            forms.add(
                    call.written().contains("RR") ? 0 : 1,
                    form.apply(
                            ", with the years 50 to 99 before 2000", typed.apply(EARLIER.formatted(template, 2050))));
            if (alternative.corrects()) {
                forms.add(form.apply(", with every year from 2000 on", typed.apply(LATER.formatted(template))));
                forms.add(form.apply(", with every year before 2000", typed.apply(EARLIER.formatted(template, 2000))));
            }
        }
        return forms;
    }
}
