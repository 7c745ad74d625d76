package dev.pipewright.agents.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.scripts.ParquetTables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Where a script's outputs are kept for its readers and for the next run: a Parquet file for each table. */
record OutputFolder(Path folder) {
    private static final String SUFFIX = ".parquet";

    Map<String, Path> list() {
        Map<String, Path> tables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        if (Files.isDirectory(folder)) {
            try (Stream<Path> files = Files.list(folder)) {
                files.forEach(file -> {
                    String name = String.valueOf(file.getFileName());
                    if (name.endsWith(SUFFIX)) {
                        tables.put(URLDecoder.decode(name.substring(0, name.length() - SUFFIX.length()), UTF_8), file);
                    }
                });
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot list " + folder, e);
            }
        }
        return tables;
    }

    /** In the place of what it held. */
    Map<String, Path> keep(Duck duck, Map<String, Path> outputs) {
        list().values().forEach(Folders::delete);
        outputs.forEach((table, file) -> {
            Path copy = Folders.create(folder).resolve(URLEncoder.encode(table, UTF_8) + SUFFIX);
            try {
                if (Files.isDirectory(file)) {
                    ParquetTables.write(duck, ParquetTables.relation(duck, file), copy);
                } else {
                    Files.copy(file, copy);
                }
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot write " + copy, e);
            }
        });
        return list();
    }
}
