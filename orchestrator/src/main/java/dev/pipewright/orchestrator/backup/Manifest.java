package dev.pipewright.orchestrator.backup;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What an archive holds.
 *
 * @param migrations Flyway's checksum of each migration that the database had, by version
 * @param sequences the last value of each that has been used
 * @param files the names of the entries that are neither this nor a table
 */
public record Manifest(
        int format,
        Instant takenAt,
        Map<Integer, Integer> migrations,
        List<Table> tables,
        Map<String, Long> sequences,
        List<String> files) {
    static final String ENTRY = "manifest.json";
    static final int FORMAT = 1;

    /** Entries below this belong in the data folder under the same name. */
    static final String DATA = "data/";

    /** Followed by the project's name, since where its snapshots belong depends on the data folder. */
    static final String SNAPSHOTS = "snapshots/";

    /** Its entry is in the text format of PostgreSQL's COPY. */
    public record Table(String name, List<String> columns, long rows) {
        public Table {
            columns = List.copyOf(columns);
        }

        static String entryOf(String name) {
            return "database/" + name + ".copy";
        }
    }

    public Manifest {
        migrations = Collections.unmodifiableMap(new TreeMap<>(migrations));
        tables = List.copyOf(tables);
        sequences = Collections.unmodifiableMap(new TreeMap<>(sequences));
        files = List.copyOf(files);
    }

    public int schema() {
        return migrations.keySet().stream().max(Integer::compare).orElse(0);
    }

    public long rows() {
        return tables.stream().mapToLong(Table::rows).sum();
    }

    public long snapshots() {
        return files.stream()
                .filter(name -> name.startsWith(SNAPSHOTS) && name.endsWith("/snapshot.json"))
                .count();
    }
}
