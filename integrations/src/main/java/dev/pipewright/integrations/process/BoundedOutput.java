package dev.pipewright.integrations.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Keeps the beginning and the end of a stream of any length. */
public final class BoundedOutput {
    /** A server that the command left behind may hold the pipe open for ever. */
    private static final Duration LAST_OUTPUT = Duration.ofSeconds(2);

    private static final int HEAD_BYTES = 64 * 1024;
    private static final int TAIL_BYTES = 192 * 1024;

    private final ByteArrayOutputStream head = new ByteArrayOutputStream();
    private final byte[] tail = new byte[TAIL_BYTES];
    private long afterHead;

    private final CountDownLatch ended = new CountDownLatch(1);

    /** Reads on a thread of its own. */
    public static BoundedOutput reading(InputStream stream, Process writer) {
        BoundedOutput output = new BoundedOutput();
        Thread reader = new Thread(() -> output.drain(stream), "child-output-" + writer.pid());
        reader.setDaemon(true);
        reader.start();
        return output;
    }

    /** The text, once the writer has ended. */
    public String finished() {
        try {
            ended.await(LAST_OUTPUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return text();
    }

    void drain(InputStream stream) {
        byte[] buffer = new byte[8192];
        try (stream) {
            for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
                append(buffer, count);
            }
        } catch (IOException closed) {
            // The pipe closes under the reader when the process is killed; what was read stays.
        } finally {
            ended.countDown();
        }
    }

    private synchronized void append(byte[] bytes, int count) {
        int toHead = Math.min(count, HEAD_BYTES - head.size());
        head.write(bytes, 0, toHead);
        for (int i = toHead; i < count; i++) {
            tail[(int) (afterHead++ % TAIL_BYTES)] = bytes[i];
        }
    }

    synchronized String text() {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        all.writeBytes(head.toByteArray());
        int end = (int) Math.min(afterHead, TAIL_BYTES);
        if (afterHead > TAIL_BYTES) {
            all.writeBytes(("\n[" + (afterHead - TAIL_BYTES) + " bytes left out]\n").getBytes(UTF_8));
            end = (int) (afterHead % TAIL_BYTES);
            all.write(tail, end, TAIL_BYTES - end);
        }
        all.write(tail, 0, end);
        return all.toString(UTF_8);
    }
}
