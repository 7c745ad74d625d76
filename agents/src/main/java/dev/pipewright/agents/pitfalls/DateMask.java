package dev.pipewright.agents.pitfalls;

import static dev.pipewright.agents.pitfalls.MaskField.BARE_CLOCK_HOUR;
import static dev.pipewright.agents.pitfalls.MaskField.BARE_DAY;
import static dev.pipewright.agents.pitfalls.MaskField.BARE_HOUR;
import static dev.pipewright.agents.pitfalls.MaskField.BARE_MONTH;
import static dev.pipewright.agents.pitfalls.MaskField.CLOCK_HOUR;
import static dev.pipewright.agents.pitfalls.MaskField.DAY;
import static dev.pipewright.agents.pitfalls.MaskField.DAY_OF_YEAR;
import static dev.pipewright.agents.pitfalls.MaskField.HOUR;
import static dev.pipewright.agents.pitfalls.MaskField.ISO_WEEK;
import static dev.pipewright.agents.pitfalls.MaskField.ISO_YEAR;
import static dev.pipewright.agents.pitfalls.MaskField.MERIDIEM;
import static dev.pipewright.agents.pitfalls.MaskField.MINUTE;
import static dev.pipewright.agents.pitfalls.MaskField.MONTH;
import static dev.pipewright.agents.pitfalls.MaskField.MONTH_NAME;
import static dev.pipewright.agents.pitfalls.MaskField.SECOND;
import static dev.pipewright.agents.pitfalls.MaskField.SHORT_MONTH_NAME;
import static dev.pipewright.agents.pitfalls.MaskField.SHORT_WEEKDAY;
import static dev.pipewright.agents.pitfalls.MaskField.SHORT_YEAR;
import static dev.pipewright.agents.pitfalls.MaskField.TEXT;
import static dev.pipewright.agents.pitfalls.MaskField.WEEKDAY;
import static dev.pipewright.agents.pitfalls.MaskField.YEAR;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a date mask says, apart from the notation that it is written in. */
public record DateMask(List<Part> parts) {
    /** {@code text} is empty unless the field is {@link MaskField#TEXT}. */
    public record Part(MaskField field, String text) {}

    /**
     * A mask to try in place of another.
     *
     * @param corrects whether the other is foreign to the engine or contradicts itself; if not, this is only a variation
     */
    public record Alternative(String written, DateMask mask, boolean corrects) {}

    public DateMask {
        parts = List.copyOf(parts);
    }

    /** What may have been meant by a mask that was given to an engine, in that engine's notation and the likeliest first. */
    public static List<Alternative> alternatives(String written, MaskNotation engine) {
        Optional<DateMask> own = engine.read(written);
        Optional<DateMask> meant = own.or(() -> MaskNotation.readAny(written));
        if (meant.isEmpty()) {
            return List.of();
        }
        DateMask sound = meant.get().sound();
        List<DateMask> corrections = new ArrayList<>(List.of(sound));
        if (meant.get().with(CLOCK_HOUR, HOUR).equals(sound)) {
            // Without AM or PM, the legacy HH is a 12-hour clock all the same.
            corrections.add(written.contains("MI") ? 0 : 1, meant.get());
        }
        return Stream.concat(corrections.stream(), sound.variations())
                .distinct()
                .filter(mask -> !own.equals(Optional.of(mask)))
                .flatMap(mask ->
                        engine
                                .write(mask)
                                .map(text -> new Alternative(text, mask, corrections.contains(mask)))
                                .stream())
                .toList();
    }

    public boolean has(MaskField... fields) {
        return parts.stream().map(Part::field).anyMatch(List.of(fields)::contains);
    }

    public boolean hasTime() {
        return parts.stream().anyMatch(part -> part.field().isHour());
    }

    public boolean hasNames() {
        return has(SHORT_MONTH_NAME, MONTH_NAME, SHORT_WEEKDAY, WEEKDAY);
    }

    /** With each field that makes no sense among the others replaced by the one that it is mistaken for. */
    DateMask sound() {
        List<MaskField> fields =
                parts.stream().map(Part::field).filter(field -> field != TEXT).toList();
        List<Part> sound = new ArrayList<>();
        int at = 0;
        for (Part part : parts) {
            sound.add(part.field() == TEXT ? part : new Part(sound(fields, at++), ""));
        }
        return new DateMask(sound);
    }

    private MaskField sound(List<MaskField> fields, int at) {
        boolean inTime =
                (at > 0 && fields.get(at - 1).isHour()) || (at + 1 < fields.size() && fields.get(at + 1) == SECOND);
        return switch (fields.get(at)) {
            case MONTH, MINUTE -> inTime ? MINUTE : MONTH;
            case ISO_YEAR -> has(ISO_WEEK) ? ISO_YEAR : YEAR;
            case DAY_OF_YEAR -> has(MONTH, MINUTE, SHORT_MONTH_NAME) ? DAY : DAY_OF_YEAR;
            case HOUR, CLOCK_HOUR -> has(MERIDIEM) ? CLOCK_HOUR : HOUR;
            case BARE_HOUR, BARE_CLOCK_HOUR -> has(MERIDIEM) ? BARE_CLOCK_HOUR : BARE_HOUR;
            default -> fields.get(at);
        };
    }

    private Stream<DateMask> variations() {
        DateMask padded = with(BARE_DAY, DAY).with(BARE_MONTH, MONTH).with(BARE_HOUR, HOUR);
        return Stream.of(
                        swapped(DAY, MONTH).swapped(BARE_DAY, BARE_MONTH),
                        padded,
                        swapped(DAY, SHORT_YEAR),
                        has(YEAR) ? with(YEAR, SHORT_YEAR) : with(SHORT_YEAR, YEAR),
                        has(MONTH_NAME) ? with(MONTH_NAME, SHORT_MONTH_NAME) : with(SHORT_MONTH_NAME, MONTH_NAME),
                        with(HOUR, CLOCK_HOUR))
                .filter(mask -> !mask.equals(this));
    }

    private DateMask with(MaskField old, MaskField replacement) {
        return new DateMask(parts.stream()
                .map(part -> part.field() == old ? new Part(replacement, "") : part)
                .toList());
    }

    private DateMask swapped(MaskField one, MaskField other) {
        if (!has(one) || !has(other)) {
            return this;
        }
        return new DateMask(parts.stream()
                .map(part ->
                        part.field() == one ? new Part(other, "") : part.field() == other ? new Part(one, "") : part)
                .toList());
    }
}
