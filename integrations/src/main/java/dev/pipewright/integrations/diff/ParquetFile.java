package dev.pipewright.integrations.diff;

import static java.util.Objects.requireNonNull;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.data.Duck;
import dev.pipewright.integrations.data.SideBySide;
import dev.pipewright.integrations.tablefiles.TableFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One Parquet file, whose rows can be fetched by position without reading the row groups around them. */
record ParquetFile(Path path) {
    static final String POSITION = "file_row_number";
    private static final int BUFFER = 1 << 16;

    /** The stored values of one column in one row group. */
    private record Chunk(List<@Nullable String> description, long start, long length) {
        String column() {
            return requireNonNull(description.get(0));
        }
    }

    String relation() {
        return "read_parquet(%s, hive_partitioning = false)".formatted(TableFiles.pathLiteral(path));
    }

    String rowsAt(String positionsQuery) {
        return "(select *, %2$s from %1$s where %2$s in (%3$s))".formatted(relation(), POSITION, positionsQuery);
    }

    /** The columns that both files store in the very same bytes, and that therefore agree position by position. */
    Set<String> columnsIdenticalTo(Duck duck, ParquetFile other) {
        List<Chunk> ours = chunks(duck);
        List<Chunk> theirs = other.chunks(duck);
        if (ours.size() != theirs.size() || !schema(duck).equals(other.schema(duck))) {
            return Set.of();
        }
        Set<String> identical = ours.stream().map(Chunk::column).collect(Collectors.toCollection(HashSet::new));
        int middle = ours.size() / 2;
        SideBySide.map(
                        List.of(IntStream.range(0, middle), IntStream.range(middle, ours.size())),
                        half -> differingColumns(other, ours, theirs, half))
                .forEach(identical::removeAll);
        return identical;
    }

    /** Of the chunks with these indexes. */
    private Set<String> differingColumns(ParquetFile other, List<Chunk> ours, List<Chunk> theirs, IntStream indexes) {
        Set<String> differing = new HashSet<>();
        try (RandomAccessFile one = new RandomAccessFile(path.toFile(), "r");
                RandomAccessFile two = new RandomAccessFile(other.path.toFile(), "r")) {
            for (int index : indexes.toArray()) {
                Chunk chunk = ours.get(index);
                if (!differing.contains(chunk.column()) && !sameBytes(one, chunk, two, theirs.get(index))) {
                    differing.add(chunk.column());
                }
            }
        } catch (IOException e) {
            throw new BadInputException("Cannot read %s or %s: %s.".formatted(path, other.path, e), e);
        }
        return differing;
    }

    private static boolean sameBytes(RandomAccessFile one, Chunk ours, RandomAccessFile two, Chunk theirs)
            throws IOException {
        if (!ours.description().equals(theirs.description())
                || ours.length() != theirs.length()
                || ours.length() <= 0) {
            return false;
        }
        one.seek(ours.start());
        two.seek(theirs.start());
        byte[] first = new byte[BUFFER];
        byte[] second = new byte[BUFFER];
        for (long left = ours.length(); left > 0; left -= BUFFER) {
            int size = (int) Math.min(left, BUFFER);
            one.readFully(first, 0, size);
            two.readFully(second, 0, size);
            if (!Arrays.equals(first, 0, size, second, 0, size)) {
                return false;
            }
        }
        return true;
    }

    private List<Chunk> chunks(Duck duck) {
        String query = """
                select least(nullif(dictionary_page_offset, 0), data_page_offset), total_compressed_size,
                    path_in_schema, row_group_num_rows, num_values, compression
                from parquet_metadata(%s) order by row_group_id, column_id""";
        return duck.rows(query.formatted(TableFiles.pathLiteral(path))).stream()
                .map(row ->
                        new Chunk(row.subList(2, row.size()), Long.parseLong(row.get(0)), Long.parseLong(row.get(1))))
                .toList();
    }

    private List<List<@Nullable String>> schema(Duck duck) {
        return duck.rows(
                "select * exclude (file_name) from parquet_schema(%s)".formatted(TableFiles.pathLiteral(path)));
    }
}
