package dev.pipewright.integrations.data;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** DuckDB's driver loads a temporary copy of its library, which only an orderly exit would remove. */
public final class NativeLibrary {
    private static final Pattern COPY = Pattern.compile(" (/.*/libduckdb_java\\d+\\.so)\n");
    private static final AtomicBoolean IS_REMOVED = new AtomicBoolean();

    private NativeLibrary() {}

    /** Loading takes a fifth of a second, which a short command can spend on the rest of its start. */
    public static void loadInBackground() {
        loading().start();
        // An exit in the middle would leave the copy behind.
        Runtime.getRuntime().addShutdownHook(loading());
    }

    /** It keeps quiet about a failure, which shows when a database is opened. */
    private static Thread loading() {
        return new Thread(new FutureTask<>(NativeLibrary::load, null), "Loading DuckDB");
    }

    /** One thread at a time, since the driver's classes and its library initialise each other. */
    static synchronized void load() {
        try {
            Class.forName("org.duckdb.DuckDBDriver");
            Class.forName("org.duckdb.DuckDBNative");
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException("DuckDB's driver is not on the class path", e);
        }
        removeCopy();
    }

    /** Once it is loaded, it needs no name. */
    public static void removeCopy() {
        if (IS_REMOVED.getAndSet(true)) {
            return;
        }
        try {
            Matcher mapped = COPY.matcher(Files.readString(Path.of("/proc/self/maps")));
            if (mapped.find()) {
                Files.deleteIfExists(Path.of(mapped.group(1)));
            }
        } catch (IOException notLinux) {
            // The driver removes it at exit.
        }
    }
}
