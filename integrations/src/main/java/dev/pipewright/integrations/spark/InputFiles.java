package dev.pipewright.integrations.spark;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Column;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.scripts.ParquetTables;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Inputs as single Parquet files of types that Spark can read. Each is looked at once, however many attempts read it. */
final class InputFiles {
    private static final Map<String, String> UNKNOWN_TO_SPARK = Map.of(
            "TIME", "VARCHAR",
            "TIME WITH TIME ZONE", "VARCHAR",
            "UUID", "VARCHAR",
            "JSON", "VARCHAR",
            "INTERVAL", "VARCHAR",
            "TIMESTAMP_NS", "TIMESTAMP",
            "TIMESTAMP_S", "TIMESTAMP");

    private final Path scratch;
    private final Map<List<Object>, Path> readable = new ConcurrentHashMap<>();
    private final Map<List<Object>, Optional<Path>> asCsv = new ConcurrentHashMap<>();
    private final Map<List<Object>, String> schemas = new ConcurrentHashMap<>();

    InputFiles(Path scratch) {
        this.scratch = scratch;
    }

    Path parquet(Path input) {
        return readable.computeIfAbsent(version(input), version -> {
            try (Duck duck = Duck.inMemory(scratch)) {
                String relation = TableFiles.relation(duck, input, scratch);
                boolean fits = Files.isRegularFile(input)
                        && TableFiles.isParquet(input)
                        && duck.columns(relation).stream().map(Column::type).noneMatch(UNKNOWN_TO_SPARK::containsKey);
                return fits
                        ? input
                        : ParquetTables.write(
                                duck,
                                relation,
                                Folders.createInside(scratch, "input").resolve("input.parquet"),
                                UNKNOWN_TO_SPARK);
            } catch (QueryException e) {
                throw TableFiles.unreadable(input, e);
            }
        });
    }

    /** A CSV file's values as the text that they are. */
    Path parquetOfText(Path csv) {
        return readable.computeIfAbsent(List.of(version(csv), "text"), key -> {
            try (Duck duck = Duck.inMemory(scratch)) {
                return ParquetTables.write(
                        duck,
                        TableFiles.relationAsText(duck, csv, scratch),
                        Folders.createInside(scratch, "input").resolve("input.parquet"));
            } catch (QueryException e) {
                throw TableFiles.unreadable(csv, e);
            }
        });
    }

    /** A table that is all text, as the CSV file that this reader expects. Empty for one with types. */
    Optional<Path> csv(Path parquet, Chain reader) {
        String options = "header %s, delimiter %s, escape %s"
                .formatted(
                        reader.isOn("header"),
                        Sql.literal(reader.options()
                                .getOrDefault("sep", reader.options().getOrDefault("delimiter", ","))),
                        Sql.literal(reader.options().getOrDefault("escape", "\\")));
        return asCsv.computeIfAbsent(List.of(version(parquet), options), key -> {
            try (Duck duck = Duck.inMemory(scratch)) {
                String relation = TableFiles.relation(duck, parquet, scratch);
                if (!duck.columns(relation).stream()
                        .allMatch(column -> column.type().equals("VARCHAR"))) {
                    return Optional.empty();
                }
                Path file = Folders.createInside(scratch, "input").resolve("input.csv");
                duck.execute("copy (from %s) to %s (%s)".formatted(relation, Sql.literal(file.toString()), options));
                return Optional.of(file);
            } catch (QueryException e) {
                throw TableFiles.unreadable(parquet, e);
            }
        });
    }

    /** As Spark found it before, which saves it a job; else empty. */
    String schema(Path input) {
        return schemas.getOrDefault(version(input), "");
    }

    void remember(Path input, String schema) {
        schemas.put(version(input), schema);
    }

    static long size(Path input) {
        return files(input).stream().mapToLong(BasicFileAttributes::size).sum();
    }

    private static List<Object> version(Path input) {
        return List.of(
                input,
                files(input).stream()
                        .map(file -> List.of(file.size(), file.lastModifiedTime()))
                        .toList());
    }

    private static List<BasicFileAttributes> files(Path input) {
        try (Stream<Path> paths = Files.walk(input, FileVisitOption.FOLLOW_LINKS)) {
            List<BasicFileAttributes> files = new ArrayList<>();
            for (Path path : paths.toList()) {
                files.add(Files.readAttributes(path, BasicFileAttributes.class));
            }
            return files;
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + input + ": " + e, e);
        }
    }
}
