package dev.pipewright.integrations.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.OutsideFailureException;
import dev.pipewright.integrations.files.Folders;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.integrations.process.Undertaker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A real PostgreSQL server whose data lives in one folder. It listens on loopback only and asks for a password. The
 * caller makes sure that no one else uses the folder. It stops when this process dies.
 */
public final class EmbeddedPostgres implements AutoCloseable {
    private static final String USER = "pipewright";
    private static final String HOST = "127.0.0.1";
    private static final String LOG = "postgres.log";
    private static final Duration TIME_LIMIT = Duration.ofMinutes(5);
    private static final int START_ATTEMPTS = 3;

    private final Path folder;
    private final Path data;
    private final boolean durable;
    private final String password;
    private final int port;
    private final String socketFolder;
    private final Undertaker undertaker;
    private boolean closed;

    private EmbeddedPostgres(Path folder, boolean durable, String socketFolder) throws IOException {
        this.socketFolder = socketFolder;
        this.folder = folder.toRealPath();
        this.data = this.folder.resolve("data");
        this.durable = durable;
        if (!Files.isDirectory(data)) {
            initialise();
        }
        password = readPassword();
        Files.setPosixFilePermissions(data, PosixFilePermissions.fromString("rwx------"));
        if (PidFile.namesServerOf(data)) {
            stop();
        }
        PidFile.delete(data);
        port = startOnFreePort();
        undertaker = new Undertaker(command("pg_ctl", data, List.of("stop", "-W", "-m", "fast")));
    }

    /** Creates the database on first use. What is committed survives a crash of the machine. */
    public static EmbeddedPostgres start(Path folder) {
        return start(folder, true, "");
    }

    /** For data that can be made again: nothing waits for the disk. */
    public static EmbeddedPostgres startDisposable(Path folder) {
        return start(folder, false, "");
    }

    /** The same, with a Unix socket too, for a client without a network. That folder's path must be short and plain. */
    public static EmbeddedPostgres startDisposable(Path folder, Path socketFolder) {
        if (!socketFolder.toString().matches("/[\\w./-]{1,90}")) {
            throw new BadInputException("PostgreSQL cannot put its socket in " + socketFolder
                    + "; set java.io.tmpdir to a short path without spaces.");
        }
        return start(folder, false, socketFolder.toString());
    }

    private static EmbeddedPostgres start(Path folder, boolean durable, String socketFolder) {
        try {
            return new EmbeddedPostgres(Folders.create(folder), durable, socketFolder);
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot start PostgreSQL in " + folder + ": " + e, e);
        }
    }

    /** The server that another process runs in this folder, if one is up. */
    public static Optional<PostgresAddress> runningIn(Path folder) {
        try {
            Optional<String> port = PidFile.portOf(folder.resolve("data"));
            return port.isEmpty()
                    ? Optional.empty()
                    : Optional.of(address(
                            port.get(),
                            Files.readString(folder.resolve("password")).strip()));
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot reach the PostgreSQL in " + folder + ": " + e, e);
        }
    }

    public PostgresAddress address() {
        return address(Integer.toString(port), password);
    }

    private static PostgresAddress address(String port, String password) {
        return new PostgresAddress(HOST + ":" + port, "postgres", Map.of("user", USER, "password", password));
    }

    /** Without credentials. */
    public String jdbcUrl() {
        return "jdbc:postgresql://" + HOST + ":" + port + "/postgres";
    }

    public String user() {
        return USER;
    }

    public String password() {
        return password;
    }

    public int port() {
        return port;
    }

    /** The data folder gets its name only when it is complete, so an interrupted first start is simply redone. */
    private void initialise() throws IOException {
        Path unfinished = folder.resolve("data.unfinished");
        Folders.delete(unfinished);
        writeNewPassword();
        List<String> arguments = new ArrayList<>(List.of(
                "--username=" + USER,
                "--pwfile=password",
                "--auth=scram-sha-256",
                "--encoding=UTF8",
                "--locale=C",
                // With the plain C locale, upper() and lower() would leave accented letters alone.
                "--locale-provider=builtin",
                "--builtin-locale=C.UTF-8",
                "--no-instructions"));
        if (!durable) {
            arguments.add("--no-sync");
        }
        require(run("initdb", unfinished, arguments), "create");
        Files.move(unfinished, data, StandardCopyOption.ATOMIC_MOVE);
    }

    private void writeNewPassword() throws IOException {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        Path file = folder.resolve("password");
        Files.deleteIfExists(file);
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Files.writeString(file, HexFormat.of().formatHex(random), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    }

    private String readPassword() throws IOException {
        Path file = folder.resolve("password");
        if (!Files.isRegularFile(file)) {
            throw new BadInputException("The database in " + folder + " has lost its file 'password'; restore it.");
        }
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
        return Files.readString(file).strip();
    }

    /** Starts the server again, on the same port, if it has died. Tells whether it had. */
    public synchronized boolean revive() {
        if (closed || PidFile.namesServerOf(data)) {
            return false;
        }
        try {
            PidFile.delete(data);
            if (!startOn(port)) {
                throw cannotStart();
            }
            return true;
        } catch (IOException e) {
            throw new OutsideFailureException("Cannot start PostgreSQL in " + folder + ": " + e, e);
        }
    }

    private int startOnFreePort() throws IOException {
        for (int attempt = 1; ; attempt++) {
            int candidate = freePort();
            if (startOn(candidate)) {
                return candidate;
            }
            // Someone took the port in between, or the sessions of a killed server have not ended yet.
            boolean passing = log().contains("could not bind") || log().contains("is still in use");
            if (!passing || attempt == START_ATTEMPTS) {
                throw cannotStart();
            }
        }
    }

    /** pg_ctl gives the server a session of its own, so a Ctrl-C in our terminal does not reach it. */
    private boolean startOn(int chosen) throws IOException {
        String options = "-p %d -h %s -c unix_socket_directories=%s -c jit=off -c fsync=%s"
                .formatted(chosen, HOST, socketFolder, durable ? "on" : "off");
        if (Files.exists(folder.resolve(LOG))) {
            // It may say why the last server died.
            Files.move(folder.resolve(LOG), folder.resolve(LOG + ".previous"), StandardCopyOption.REPLACE_EXISTING);
        }
        return run("pg_ctl", data, List.of("start", "-w", "-t", "240", "-l", LOG, "-o", options))
                .succeeded();
    }

    private String log() throws IOException {
        return Files.exists(folder.resolve(LOG)) ? new String(Files.readAllBytes(folder.resolve(LOG)), UTF_8) : "";
    }

    private OutsideFailureException cannotStart() throws IOException {
        return new OutsideFailureException("Cannot start PostgreSQL in " + folder + ": " + log().strip());
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private void stop() {
        ChildProcess.Result result = run("pg_ctl", data, List.of("stop", "-w", "-m", "fast"));
        if (PidFile.namesServerOf(data)) {
            require(result, "stop");
        }
    }

    private ChildProcess.Result run(String program, Path dataFolder, List<String> arguments) {
        return command(program, dataFolder, arguments).run();
    }

    /** The data folder goes by the environment, because the programs would pass an argument through a shell. */
    private ChildProcess command(String program, Path dataFolder, List<String> arguments) {
        List<String> command = new ArrayList<>();
        if (isRootOnLinux()) {
            // PostgreSQL refuses to run as root. In a new user namespace we are nobody, and still own our files.
            command.addAll(List.of("unshare", "-U"));
        }
        command.add(PostgresBinaries.folder().resolve(program).toString());
        command.addAll(arguments);
        Map<String, String> environment =
                Map.of("PGDATA", dataFolder.toString(), "PATH", "/usr/bin:/bin", "LC_ALL", "C", "TZ", "UTC");
        return new ChildProcess(command, folder, environment, TIME_LIMIT);
    }

    private static boolean isRootOnLinux() {
        try {
            return Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(0);
        } catch (IOException notLinux) {
            return false;
        }
    }

    private void require(ChildProcess.Result result, String action) {
        if (!result.succeeded()) {
            String advice = result.output().startsWith("unshare:")
                    ? " This system does not let root run it; run Pipewright as another user."
                    : "";
            throw new OutsideFailureException("Cannot %s the PostgreSQL database in %s: %s%s"
                    .formatted(action, folder, result.output().strip(), advice));
        }
    }

    /** Stops the server, on an interrupted thread too. */
    @Override
    public synchronized void close() {
        closed = true;
        boolean interrupted = Thread.interrupted();
        try (undertaker) {
            if (PidFile.namesServerOf(data)) {
                stop();
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
