package dev.pipewright.integrations.data;

import static java.util.Objects.requireNonNull;

import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.BoundedOutput;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.sandbox.Sandbox;
import dev.pipewright.integrations.sandbox.View;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** DuckDB in a child process in the sandbox. Once that has died, every statement fails. */
final class SandboxedEngine implements Engine {
    /** For starting, and for saving what was built after a statement used up the time. */
    private static final Duration GRACE = Duration.ofSeconds(30);

    private static final int LONGEST_ANSWER = 64 << 20;
    private static final int CHARGE_PER_VALUE = 32;

    private final Path folder;
    private final View view;
    private final Process process;
    private final DataOutputStream requests;
    private final DataInputStream answers;
    private final String caps;

    SandboxedEngine(Path file, Sandbox sandbox, View wanted, Duration timeLimit) {
        Path beside = requireNonNull(file.getParent());
        folder = Folders.createInside(beside, "worker");
        view = new View(
                        Stream.concat(Stream.of(folder, beside), wanted.writable().stream())
                                .distinct()
                                .toList(),
                        wanted.readable())
                .withReadable(WorkerJvm.toolchain());
        caps = "%d MB of memory and %d s".formatted(sandbox.memoryMegabytes(), timeLimit.toSeconds());
        process = sandbox.confine(WorkerJvm.command(folder, file, timeLimit.plus(GRACE)), view)
                .converse();
        requests = new DataOutputStream(process.getOutputStream());
        answers = new DataInputStream(process.getInputStream());
        BoundedOutput complaints = BoundedOutput.reading(process.getErrorStream(), process);
        try {
            // Below the cap, so that DuckDB spills to disk or refuses a query before the system refuses it.
            execute("set memory_limit = '" + sandbox.memoryMegabytes() / 2 + "MB'", 0);
        } catch (SQLException e) {
            close();
            throw new OutsideFailureException(
                    "Cannot start DuckDB in the sandbox: "
                            + complaints.finished().strip(),
                    e);
        }
    }

    @Override
    public void execute(String sql, int seconds) throws SQLException {
        ask(DuckWorker.EXECUTE, sql, seconds);
    }

    @Override
    public Rows query(String sql, int seconds) throws SQLException {
        return ask(DuckWorker.QUERY, sql, seconds);
    }

    private Rows ask(int kind, String sql, int seconds) throws SQLException {
        try {
            requests.write(kind);
            requests.writeInt(seconds);
            DuckWorker.write(requests, sql);
            requests.flush();
            String error = DuckWorker.read(answers);
            if (error != null) {
                throw new SQLException(error);
            }
            return rows(answers.readInt(), answers.readInt());
        } catch (IOException e) {
            ChildProcess.killTree(process.toHandle());
            throw new SQLException("The query was stopped by the sandbox, which allows " + caps + ".", e);
        }
    }

    private Rows rows(int width, int height) throws IOException {
        List<List<@Nullable String>> lines = new ArrayList<>();
        long size = 0;
        while (width > 0 && lines.size() <= height) {
            List<@Nullable String> line = new ArrayList<>();
            while (line.size() < width) {
                String value = DuckWorker.read(answers);
                size += CHARGE_PER_VALUE + (value == null ? 0 : value.length());
                if (size > LONGEST_ANSWER) {
                    throw new IOException("the answer is too long");
                }
                line.add(value);
            }
            lines.add(line);
        }
        return new Rows(
                lines.stream()
                        .limit(1)
                        .flatMap(List::stream)
                        .map(String::valueOf)
                        .toList(),
                lines.stream().skip(1).toList());
    }

    @Override
    public Connection connection() {
        throw new UnsupportedOperationException("A sandboxed database has no connection in this process");
    }

    @Override
    public void close() {
        try {
            requests.close();
            process.waitFor(GRACE.toSeconds(), TimeUnit.SECONDS);
        } catch (IOException alreadyDead) {
            // What it had committed is in the file or its log.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        ChildProcess.killTree(process.toHandle());
        process.onExit().join();
        view.removeTraps();
        Folders.delete(folder);
    }
}
