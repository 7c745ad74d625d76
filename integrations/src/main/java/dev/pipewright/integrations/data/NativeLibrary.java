package dev.pipewright.integrations.data;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** DuckDB's driver loads a temporary copy of its library, which only an orderly exit would remove. */
public final class NativeLibrary {
    private static final Pattern COPY = Pattern.compile(" (/.*/libduckdb_java\\d+\\.so)\n");
    private static final AtomicBoolean IS_REMOVED = new AtomicBoolean();

    private NativeLibrary() {}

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
