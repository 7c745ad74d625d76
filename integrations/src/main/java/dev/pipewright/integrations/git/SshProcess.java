package dev.pipewright.integrations.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;

/**
 * An {@code ssh} whose failure is thrown, in its own words, where its output ends. JGit copies those words on another
 * thread without waiting for them, and would often report a refused key as a missing repository.
 */
final class SshProcess extends Process {
    private static final int EXIT_SECONDS = 5;

    private final Process ssh;

    SshProcess(Process ssh) {
        this.ssh = ssh;
    }

    @Override
    public InputStream getInputStream() {
        return new FilterInputStream(ssh.getInputStream()) {
            @Override
            public int read() throws IOException {
                return unlessFailed(super.read());
            }

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                return unlessFailed(super.read(buffer, offset, length));
            }
        };
    }

    private int unlessFailed(int read) throws IOException {
        try {
            if (read < 0 && ssh.waitFor(EXIT_SECONDS, TimeUnit.SECONDS) && ssh.exitValue() != 0) {
                // No more than is there: a shared connection may keep the pipe open.
                InputStream errors = ssh.getErrorStream();
                String said = new String(errors.readNBytes(errors.available()), UTF_8);
                throw new IOException(said.isBlank() ? "ssh ended with exit code " + ssh.exitValue() : said);
            }
            return read;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    @Override
    public InputStream getErrorStream() {
        return InputStream.nullInputStream();
    }

    @Override
    public OutputStream getOutputStream() {
        return ssh.getOutputStream();
    }

    @Override
    public int waitFor() throws InterruptedException {
        return ssh.waitFor();
    }

    @Override
    public int exitValue() {
        return ssh.exitValue();
    }

    @Override
    public void destroy() {
        ssh.destroy();
    }
}
