package dev.pipewright.orchestrator.service;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.text.Words;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.kafka.common.errors.CorruptRecordException;
import org.apache.kafka.common.record.FileLogInputStream.FileChannelRecordBatch;
import org.apache.kafka.common.record.FileRecords;
import org.slf4j.LoggerFactory;

/**
 * Mends what a full disk leaves in the embedded broker's logs. Kafka writes a batch, fails on its memory-mapped index, and
 * gives the next batch the same offsets. Its recovery keeps both, and then no consumer group loads again, or readers skip the
 * later batch. The earlier one was never acknowledged, so it goes.
 */
final class KafkaSegments {
    private record Batch(long baseOffset, long position, long size) {}

    private KafkaSegments() {}

    /** The broker must be stopped. */
    static void dropFailedWrites(Path logFolder) {
        for (Path partition : Folders.list(logFolder)) {
            if (Files.isDirectory(partition)) {
                Folders.list(partition).stream()
                        .filter(file -> file.toString().endsWith(".log"))
                        .max(Comparator.naturalOrder())
                        .ifPresent(KafkaSegments::mend);
            }
        }
    }

    private static void mend(Path segment) {
        try {
            List<Batch> failed = failedWrites(segment);
            if (!failed.isEmpty()) {
                rewriteWithout(failed, segment);
                LoggerFactory.getLogger(KafkaSegments.class)
                        .warn(
                                "Removed {} that Kafka had refused from {}.",
                                Words.count(failed.size(), "write"),
                                segment);
            }
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot mend Kafka's log " + segment + ": " + e, e);
        }
    }

    private static List<Batch> failedWrites(Path segment) throws IOException {
        List<Batch> failed = new ArrayList<>();
        Batch previous = null;
        FileRecords records = FileRecords.open(segment.toFile(), false);
        try {
            for (FileChannelRecordBatch batch : records.batches()) {
                // Only the same first offset, so that garbage at a torn end can displace nothing.
                if (previous != null && previous.baseOffset() == batch.baseOffset()) {
                    failed.add(previous);
                }
                previous = new Batch(batch.baseOffset(), batch.position(), batch.sizeInBytes());
            }
        } catch (CorruptRecordException tornEnd) {
            // Kafka's own recovery cuts that off.
        } finally {
            records.closeHandlers();
        }
        return failed;
    }

    private static void rewriteWithout(List<Batch> failed, Path segment) throws IOException {
        // Kafka removes a file with this ending, should we be killed here.
        Path draft = Path.of(segment + ".cleaned");
        try (FileChannel from = FileChannel.open(segment);
                FileChannel to = FileChannel.open(draft, CREATE, TRUNCATE_EXISTING, WRITE)) {
            long position = 0;
            for (Batch batch : failed) {
                copy(from, position, batch.position(), to);
                position = batch.position() + batch.size();
            }
            copy(from, position, from.size(), to);
            to.force(true);
        }
        // Kafka makes them again.
        for (String index : List.of(".index", ".timeindex")) {
            Files.deleteIfExists(Path.of(segment.toString().replaceFirst("\\.log$", index)));
        }
        Files.move(draft, segment, StandardCopyOption.ATOMIC_MOVE);
    }

    private static void copy(FileChannel from, long start, long end, FileChannel to) throws IOException {
        long position = start;
        while (position < end) {
            position += from.transferTo(position, end - position, to);
        }
    }
}
