package dev.pipewright.integrations.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The parser's latest answers, by their SQL. A model is read for the graph, for its columns, and again for each guess at
 * a fix. An answer is JSON of twenty times the SQL's length, so it is kept compressed.
 */
final class RecentTrees {
    private final long maxBytes;

    /** Least recently used first. */
    private final Map<String, byte[]> trees = new LinkedHashMap<>(16, 0.75f, true);

    private long bytes;

    RecentTrees(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    synchronized boolean has(String sql) {
        return trees.containsKey(sql);
    }

    synchronized Optional<String> get(String sql) {
        return Optional.ofNullable(trees.get(sql)).map(RecentTrees::inflate);
    }

    synchronized void put(String sql, String tree) {
        byte[] packed = deflate(tree);
        if (trees.putIfAbsent(sql, packed) == null) {
            bytes += sql.length() + packed.length;
        }
        for (var oldest = trees.entrySet().iterator(); bytes > maxBytes; oldest.remove()) {
            Map.Entry<String, byte[]> entry = oldest.next();
            bytes -= entry.getKey().length() + entry.getValue().length;
        }
    }

    private static byte[] deflate(String tree) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed)) {
            out.write(tree.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    private static String inflate(byte[] packed) {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
