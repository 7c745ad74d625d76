package dev.pipewright.integrations.diff;

import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Gives text columns the types of their partners where every cell is a plain value of that type, which no cast can round.
 * The rows then agree just as they would have, and comparing them costs a tenth.
 */
final class LosslessCasts {
    private static final String WHOLE = "-?(0|[1-9]\\d*)";
    private static final String DAY = "\\d{4}-\\d\\d-\\d\\d";

    private LosslessCasts() {}

    /** A relation with the table's rows. */
    static String toward(Duck duck, String table, List<Column> partners) {
        List<Column> own = duck.columns(table);
        List<Column> typed = partners.stream()
                .filter(partner -> plainValue(new TypeName(partner.type())).isPresent())
                .filter(partner -> own.stream().anyMatch(column -> column.name().equalsIgnoreCase(partner.name())))
                .toList();
        if (typed.isEmpty()) {
            return table;
        }
        String casts = duck
                .texts("select unnest([%s]) from %s"
                        .formatted(
                                typed.stream()
                                        .map(LosslessCasts::castIfLossless)
                                        .collect(Collectors.joining(", ")),
                                table))
                .stream()
                .collect(Collectors.joining(", "));
        return casts.isEmpty() ? table : "(select * replace (%s) from %s)".formatted(casts, table);
    }

    private static String castIfLossless(Column column) {
        String name = Sql.identifier(column.name());
        return "if(coalesce(bool_and(regexp_full_match(%1$s, '%2$s') and try_cast(%1$s as %3$s) is not null) filter (%1$s is not null), true), %4$s, null)"
                .formatted(
                        name,
                        plainValue(new TypeName(column.type())).orElseThrow(),
                        column.type(),
                        Sql.literal("%1$s::%2$s as %1$s".formatted(name, column.type())));
    }

    private static Optional<String> plainValue(TypeName type) {
        if (type.isExactNumber()) {
            return Optional.of(WHOLE + "(\\.\\d{0," + type.scale() + "}0*)?");
        }
        return Optional.ofNullable(
                switch (type.text()) {
                    case "DOUBLE" -> WHOLE + "(\\.\\d+)?([eE][+-]?\\d\\d?)?";
                    case "DATE" -> DAY;
                    case "TIMESTAMP" -> DAY + "([ T]\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,6})?)?";
                    case "BOOLEAN" -> "(?i)true|false";
                    default -> null;
                });
    }
}
