package dev.pipewright.integrations.tablefiles;

import static java.util.stream.Collectors.joining;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.QueryException;
import dev.pipewright.integrations.data.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tables kept as Parquet or CSV files. */
public final class TableFiles {
    private static final Pattern TABLE_FILE = Pattern.compile("(?is)(.+)\\.(parquet|[ct]sv(\\.gz)?)");
    private static final byte[] PARQUET_START = {'P', 'A', 'R', '1', 0x15};

    private TableFiles() {}

    /** Each table's file, or its folder of Parquet parts, by table name. Names ignore case. */
    public static Map<String, Path> list(Path folder) {
        if (!Files.isDirectory(folder)) {
            throw new BadInputException("There is no folder " + folder + ".");
        }
        Map<String, Path> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Path entry : visibleEntries(folder)) {
            tableName(entry).ifPresent(table -> {
                Path other = tables.put(table, entry);
                if (other != null) {
                    throw new BadInputException("Both %s and %s in %s hold the table %s; keep one of them."
                            .formatted(other.getFileName(), entry.getFileName(), folder, table));
                }
            });
        }
        return Collections.unmodifiableMap(tables);
    }

    /** SQL that can follow {@code from} and reads the file. It may rely on a copy made below {@code scratch}. */
    public static String relation(Duck duck, Path file, Path scratch) {
        return relation(duck, file, scratch, column -> {});
    }

    /** Also names each column that stays text because its dates read both day first and month first. */
    public static String relation(Duck duck, Path file, Path scratch, Consumer<String> undecidedDates) {
        return isParquet(file) ? parquet(file) : TypedCsv.relation(duck, file, scratch, undecidedDates);
    }

    /** As {@link #relation}, but with every value of a CSV file as the text that it is. */
    public static String relationAsText(Duck duck, Path file, Path scratch) {
        return isParquet(file) ? parquet(file) : TypedCsv.asText(duck, file, scratch);
    }

    /** By its name or its first bytes; a folder is taken for Parquet parts. */
    public static boolean isParquet(Path file) {
        if (Files.isDirectory(file) || file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet")) {
            return true;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.equals(in.readNBytes(PARQUET_START.length), PARQUET_START);
        } catch (IOException e) {
            throw new BadInputException("Cannot read %s: %s.".formatted(file, e), e);
        }
    }

    /** The engine's refusal of a file, without its pages of advice. */
    public static BadInputException unreadable(Path file, QueryException refusal) {
        String cause = String.valueOf(refusal.getMessage()).lines().findFirst().orElse("");
        return new BadInputException("Cannot read %s: %s".formatted(file, cause), refusal);
    }

    private static String parquet(Path file) {
        if (!Files.isDirectory(file)) {
            return "read_parquet(%s, hive_partitioning = false)".formatted(pathLiteral(file));
        }
        List<Path> parts = parts(file);
        if (parts.isEmpty()) {
            throw new BadInputException("The folder " + file + " holds no Parquet files.");
        }
        boolean partitioned =
                file.relativize(parts.get(0)).resolveSibling("").toString().contains("=");
        return "read_parquet([%s], union_by_name = true, hive_partitioning = %s)"
                .formatted(parts.stream().map(TableFiles::pathLiteral).collect(joining(", ")), partitioned);
    }

    /** DuckDB takes every path as a glob. */
    public static String pathLiteral(Path file) {
        return Sql.literal(file.toAbsolutePath().toString().replaceAll("[*?\\[]", "[$0]"));
    }

    private static Optional<String> tableName(Path entry) {
        String name = entry.getFileName().toString();
        Matcher file = TABLE_FILE.matcher(name);
        if (Files.isDirectory(entry)) {
            return parts(entry).isEmpty() ? Optional.empty() : Optional.of(file.matches() ? file.group(1) : name);
        }
        // Excel keeps a lock file with this prefix beside an open file.
        return file.matches() && !name.startsWith("~$") ? Optional.of(file.group(1)) : Optional.empty();
    }

    /** Spark and Hive mark what is not data with a leading underscore. */
    private static List<Path> parts(Path folder) {
        List<Path> parts = new ArrayList<>();
        for (Path entry : visibleEntries(folder)) {
            String name = entry.getFileName().toString();
            if (name.startsWith("_") && !name.contains("=")) {
                continue;
            }
            if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
                parts.addAll(parts(entry));
            } else if (Files.isRegularFile(entry) && isParquet(entry)) {
                parts.add(entry);
            }
        }
        return parts;
    }

    private static List<Path> visibleEntries(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> !entry.getFileName().toString().startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new BadInputException("Cannot list the folder " + folder + ".", e);
        }
    }
}
