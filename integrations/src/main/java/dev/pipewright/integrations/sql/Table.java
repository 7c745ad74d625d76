package dev.pipewright.integrations.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a relation or query gives.
 *
 * @param unlisted one entry for each reason why there may be more columns than those in {@code fields}
 */
record Table(List<Field> fields, List<Unlisted> unlisted) {
    /** Columns that we cannot list: those of an unknown relation, or computed somehow from {@code origins}. */
    record Unlisted(@Nullable String relation, Set<ColumnId> origins) {}

    static Table of(List<Field> fields) {
        return new Table(fields, List.of());
    }

    static Table unknown(@Nullable String relation, Set<ColumnId> origins) {
        return new Table(List.of(), List.of(new Unlisted(relation, origins)));
    }

    boolean isOpen() {
        return !unlisted.isEmpty();
    }

    Optional<Field> field(String name) {
        return fields.stream().filter(field -> field.isCalled(name)).findFirst();
    }

    /** What an unlisted column of this name would be. */
    Field guess(String name) {
        Set<ColumnId> origins = new LinkedHashSet<>();
        for (Unlisted more : unlisted) {
            if (more.relation() != null) {
                origins.add(new ColumnId(more.relation(), name));
            }
            List<ColumnId> namesakes = more.origins().stream()
                    .filter(origin -> origin.column().equalsIgnoreCase(name))
                    .toList();
            origins.addAll(namesakes.isEmpty() ? more.origins() : namesakes);
        }
        String relation = unlisted.size() == 1 ? unlisted.get(0).relation() : null;
        return new Field(name, origins, relation == null ? null : new ColumnId(relation, name));
    }

    /** With its first columns renamed by a column list. */
    Table renamed(List<String> names) {
        List<Field> renamed = new ArrayList<>();
        for (int at = 0; at < Math.max(names.size(), fields.size()); at++) {
            Field field = at < fields.size() ? fields.get(at) : guess(names.get(at));
            renamed.add(at < names.size() ? field.as(names.get(at)) : field);
        }
        return new Table(renamed, unlisted);
    }

    /** As other queries see it: DuckDB numbers repeated names. */
    Table withUniqueNames() {
        Set<String> taken = new HashSet<>();
        Map<String, Integer> numbers = new HashMap<>();
        List<Field> unique = new ArrayList<>();
        for (Field field : fields) {
            String name = field.name();
            while (!taken.add(Names.fold(name))) {
                name = field.name() + "_" + numbers.merge(Names.fold(field.name()), 1, Integer::sum);
            }
            unique.add(new Field(name, field.origins(), field.carried()));
        }
        return new Table(unique, unlisted);
    }
}
