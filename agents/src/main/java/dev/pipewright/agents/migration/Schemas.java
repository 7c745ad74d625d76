package dev.pipewright.agents.migration;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.data.TableSet;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The columns of a script's inputs and of its legacy output, read when first asked for. */
final class Schemas {
    private final Duck duck;
    private final Assignment assignment;
    private final String script;
    private final Path scratch;
    private final Map<Path, Optional<String>> relations = new HashMap<>();
    private final Map<Path, List<Column>> columns = new HashMap<>();

    /** @param script empty where there is none yet */
    Schemas(Duck duck, Assignment assignment, String script, Path scratch) {
        this.duck = duck;
        this.assignment = assignment;
        this.script = script.toLowerCase(Locale.ROOT);
        this.scratch = scratch;
    }

    /** A script may be given more tables than it names. */
    Map<String, Path> namedInputs() {
        Map<String, Path> named = new TreeMap<>(assignment.inputs());
        named.keySet().removeIf(table -> !script.isEmpty() && !script.contains(table.toLowerCase(Locale.ROOT)));
        return named;
    }

    Map<String, List<Column>> inputs() {
        return columnsOf(namedInputs());
    }

    Map<String, List<Column>> expected() {
        return columnsOf(assignment.expected());
    }

    boolean isInputColumn(String name) {
        return inputs().values().stream()
                .flatMap(List::stream)
                .anyMatch(column -> column.name().equalsIgnoreCase(name));
    }

    Optional<Path> damagedInputNamedIn(String error) {
        return assignment.inputs().values().stream()
                .filter(file ->
                        error.contains(file.toString()) && relation(file).isEmpty())
                .findFirst();
    }

    /** A copy of those that can be read. */
    TableSet load(Map<String, Path> files) {
        return TableSet.build(
                Folders.createInside(scratch, "tables"),
                copy -> files.forEach((table, file) -> relation(file)
                        .ifPresent(relation -> copy.execute(
                                "create table %s as from %s".formatted(Sql.identifier(table), relation)))));
    }

    /** Empty for a file that cannot be read, which running or comparing reports. */
    synchronized Optional<String> relation(Path file) {
        return relations.computeIfAbsent(file, unread -> {
            try {
                String relation = TableFiles.relation(duck, file, scratch);
                columns.put(file, duck.columns(relation));
                return Optional.of(relation);
            } catch (BadInputException | QueryException e) {
                return Optional.empty();
            }
        });
    }

    synchronized Map<String, List<Column>> columnsOf(Map<String, Path> files) {
        Map<String, List<Column>> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        files.forEach((table, file) ->
                relation(file).ifPresent(read -> tables.put(table, columns.getOrDefault(file, List.of()))));
        return tables;
    }
}
