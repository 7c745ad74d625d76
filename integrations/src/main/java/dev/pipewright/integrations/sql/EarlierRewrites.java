package dev.pipewright.integrations.sql;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells which changes a model has already been rewritten for, so that a second pass leaves it alone. */
final class EarlierRewrites {
    private final String text;
    private final Analysis onOld;
    private final Analysis onNew;

    EarlierRewrites(String text, Drifts drifts) {
        this.text = text;
        this.onOld = new Analysis(text, drifts.before());
        this.onNew = new Analysis(text, drifts.after(Set.of()));
    }

    /** Whether it reads the new name where that meant nothing before, and nowhere needs the old one. */
    boolean isRenamed(Drift drift, ColumnChange column) {
        Set<Span> unbound = onOld.mentions()
                .filter(mention -> mention.target().kind() == Target.Kind.NOTHING)
                .map(Mention::name)
                .collect(Collectors.toSet());
        Set<Span> onceBound =
                mentions(onOld, drift, column.name()).map(Mention::name).collect(Collectors.toSet());
        return column.isRename()
                && mentions(onNew, drift, column.readFrom()).anyMatch(mention -> unbound.contains(mention.name()))
                && onNew.mentions()
                        .noneMatch(mention ->
                                mention.target().kind() == Target.Kind.NOTHING && onceBound.contains(mention.name()));
    }

    /** Whether the conversion stands around every mention. That may be chance: the model's own arithmetic. */
    boolean isConverted(Drift drift, ColumnChange column) {
        List<Mention> values = mentions(onOld, drift, column.name())
                .filter(mention -> mention.role() != Mention.Role.REPLACED && mention.role() != Mention.Role.EXCLUDED)
                .toList();
        return !column.isRename()
                && !values.isEmpty()
                && values.stream()
                        .allMatch(mention -> isWithin(
                                mention.span(), column.restore(mention.span().in(text))))
                && onOld.unmentioned().noneMatch(field -> carries(field, drift, column.name()));
    }

    private boolean isWithin(Span mention, String expression) {
        int start = text.lastIndexOf(expression, mention.start());
        return start >= 0 && start + expression.length() >= mention.end();
    }

    private static Stream<Mention> mentions(Analysis model, Drift drift, String column) {
        return model.mentions().filter(mention -> carries(mention.target().field(), drift, column));
    }

    private static boolean carries(Field field, Drift drift, String column) {
        return field.carried() != null && field.carried().matches(new ColumnId(drift.relation(), column));
    }
}
