package dev.pipewright.integrations.diff;

import static java.util.Objects.requireNonNullElse;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.Sql;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Two relations with their columns paired by name and brought to common types. */
record Alignment(
        String left,
        String right,
        List<ComparedColumn> columns,
        List<String> unmatchedColumns,
        List<String> schemaDifferences) {

    static Alignment of(Duck duck, String left, String right, DiffOptions options) {
        List<Column> rightOnly = new ArrayList<>(duck.columns(right));
        rightOnly.removeIf(column -> options.ignored().contains(column.name()));
        List<ComparedColumn> columns = new ArrayList<>();
        List<String> unmatched = new ArrayList<>();
        List<String> sentences = new ArrayList<>();
        for (Column column : duck.columns(left)) {
            Optional<Column> partner = rightOnly.stream()
                    .filter(other -> other.name().equalsIgnoreCase(column.name()))
                    .findFirst();
            if (partner.isPresent()) {
                rightOnly.remove(partner.get());
                columns.add(pair(column, partner.get(), "c" + columns.size(), options));
                if (options.listTypes() && !column.type().equals(partner.get().type())) {
                    sentences.add("Column %s is %s on the left and %s on the right."
                            .formatted(
                                    column.name(), column.type(), partner.get().type()));
                }
            } else if (!options.ignored().contains(column.name())) {
                unmatched.add(column.name());
                sentences.add("Column %s is only on the left.".formatted(column.name()));
            }
        }
        for (Column column : rightOnly) {
            unmatched.add(column.name());
            sentences.add("Column %s is only on the right.".formatted(column.name()));
        }
        requireCompared("key", options.key(), columns);
        requireCompared("tolerance", options.tolerances().keySet(), columns);
        return new Alignment(left, right, columns, unmatched, sentences);
    }

    /** The same pairing for other rows of the same tables. */
    Alignment over(String leftRelation, String rightRelation) {
        return new Alignment(leftRelation, rightRelation, columns, unmatchedColumns, schemaDifferences);
    }

    String leftRows() {
        return project(left, CommonForm::left);
    }

    String rightRows() {
        return project(right, CommonForm::right);
    }

    private String project(String relation, Function<CommonForm, String> side) {
        // A column's own collation could make 'a' equal to 'A'.
        return "(select %s from %s)"
                .formatted(
                        ComparedColumn.list(
                                columns,
                                column -> "(%s)%s as %s"
                                        .formatted(
                                                side.apply(column.form()),
                                                column.form().type().is("VARCHAR") ? " collate c" : "",
                                                column.alias())),
                        relation);
    }

    private static ComparedColumn pair(Column left, Column right, String alias, DiffOptions options) {
        TypeName leftType = new TypeName(left.type());
        TypeName rightType = new TypeName(right.type());
        CommonForm form = CommonForm.of(value(left), leftType, value(right), rightType);
        boolean key = options.isKey(left.name());
        boolean numeric = form.type().isNumber() || form.type().is("VARCHAR");
        boolean noisy = options.floatNoise() && numeric && !key && (leftType.isFloat() || rightType.isFloat());
        Double tolerance = options.tolerances().get(left.name());
        if (tolerance != null && (key || !numeric)) {
            throw new BadInputException("Column %s cannot have a tolerance, because it is %s."
                    .formatted(left.name(), key ? "part of the key" : "not a number"));
        }
        Closeness closeness =
                noisy || tolerance != null ? Closeness.of(requireNonNullElse(tolerance, 0.0), noisy) : null;
        return new ComparedColumn(left.name(), alias, form, key, closeness);
    }

    /** Nested text takes no {@code collate}, and a plain cast to its own type would keep the collation that it has. */
    private static String value(Column column) {
        String name = Sql.identifier(column.name());
        return new TypeName(column.type()).nestsText()
                ? "cast_to_type(%s, null::%s)".formatted(name, column.type())
                : name;
    }

    private static void requireCompared(String role, Collection<String> names, List<ComparedColumn> columns) {
        for (String name : names) {
            if (columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(name))) {
                throw new BadInputException("The %s column %s is not in both tables, which share: %s."
                        .formatted(
                                role,
                                name,
                                columns.isEmpty() ? "nothing" : ComparedColumn.list(columns, ComparedColumn::name)));
            }
        }
    }
}
